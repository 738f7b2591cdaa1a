"""On-, ramp- and off-kinetics, and gas exchange, of an incremental test.

`prepared` makes a test ready, `measure` lists the methods, and each of those gives a value or the reason for none.
A limit here checks the data, and judges no patient. It is our own choice unless a source stands beside it.
"""
