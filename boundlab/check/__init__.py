"""The trusted checkers. This folder imports only itself and the standard library."""

from .errors import InputError, Rejected
from .files import CheckResult, check_certificate, check_file
from .run import RunChecker

__all__ = ["CheckResult", "InputError", "Rejected", "RunChecker", "check_certificate", "check_file"]
