"""From the socket to an analysed snapshot: who may send, how much, and in what order it is measured."""
