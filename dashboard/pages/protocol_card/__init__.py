"""The Protocol card page: how to run a test so that every kinetic value can be measured."""
