"""The study of a user's own network, behind ``lwtools margin`` and 14_your_network.

``wording`` says what a margin and a guarantee mean, and needs no NumPy. ``behavior`` asks what the network
does at one delay, and ``changes`` what another weight or gain would buy; each keeps to the sizes that a
report can wait for. ``figures`` draws the results, with ``growth`` for an unstable run. ``answer`` hands
them over from the notebook, and ``terminal`` from the command.
"""
