"""The optional accounts and passphrase, each kept in a file beside the store."""
