"""What all solvers have in common: their options, their answer, and how kernels are compiled."""

from trainpath.engine.solving.buffers import Buffer
from trainpath.engine.solving.options import Options
from trainpath.engine.solving.proposal import Blockage, Proposal, Situation, Step

__all__ = ["Blockage", "Buffer", "Options", "Proposal", "Situation", "Step"]
