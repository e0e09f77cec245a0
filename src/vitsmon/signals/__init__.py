"""Television systems and test signals as data; recognising a line; generators and their faults."""
