"""The former place of the ledger."""

from mcr_egraph._passes.ledger import Ledger as Ledger
