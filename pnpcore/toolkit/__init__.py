"""All that the workflow may import, besides the public interface and `pnpcore.cli`.

It is not public: it changes together with the workflow. Nothing in the solver imports it.
"""
