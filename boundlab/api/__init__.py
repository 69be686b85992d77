"""The functions behind the commands. Each takes objects, or names as the command line does."""

from .audits import audit as audit
from .designs import design as design
from .enclosures import enclose as enclose
from .families import piecewise as piecewise
from .families import prove as prove
from .families import sweep as sweep
from .models import export as export
from .models import load as load
from .models import model_part as model_part
from .models import resolve_model as resolve_model
from .models import solve as solve
from .runs import attack as attack
from .runs import distribution as distribution
from .runs import read_instance as read_instance
from .runs import resolve_run as resolve_run
from .runs import run as run
from .runs import sample as sample
from .verdicts import claims_named as claims_named
from .verdicts import plot as plot
from .verdicts import reproduce as reproduce
from .verifications import verify as verify
