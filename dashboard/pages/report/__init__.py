"""The Report page: the words to edit, signing, the versions, the downloads and a preview."""
