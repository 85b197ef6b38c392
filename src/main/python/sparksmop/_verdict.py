"""What the data says of a result folder."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    """It is true if the folder has no fault, and claims a proof.

    :param faults: what the folder claims and the data does not bear out
    :param status: what the folder claims: "optimal", "infeasible" or "not_converged"
    :param measured: for each label, the figures of its chosen model, as a sentence
    :param unchecked: the parts of the folder that cannot be checked without solving
    """

    faults: list[str]
    status: str
    measured: list[str]
    unchecked: list[str]

    def __bool__(self) -> bool:
        return not self.faults and self.status != "not_converged"
