"""What a field season's fish say: size, growth, maturity, mortality and abundance."""

from vitreus.survey.abundance.analysis import abundance
from vitreus.survey.age_key.analysis import age_key
from vitreus.survey.ageing.analysis import ageing
from vitreus.survey.catch_curve.analysis import catch_curve
from vitreus.survey.condition.analysis import condition
from vitreus.survey.cpue.analysis import cpue
from vitreus.survey.creel.analysis import creel
from vitreus.survey.growth.analysis import growth
from vitreus.survey.lake_report.analysis import lake_report
from vitreus.survey.maturity.analysis import maturity
from vitreus.survey.natural_mortality.analysis import natural_mortality
from vitreus.survey.net_selectivity.analysis import net_selectivity
from vitreus.survey.removal.analysis import removal
from vitreus.survey.sex_ratio.analysis import sex_ratio
from vitreus.survey.size_structure.analysis import size_structure
from vitreus.survey.stock_recruit.analysis import stock_recruit

__all__ = [
    "abundance",
    "age_key",
    "ageing",
    "catch_curve",
    "condition",
    "cpue",
    "creel",
    "growth",
    "lake_report",
    "maturity",
    "natural_mortality",
    "net_selectivity",
    "removal",
    "sex_ratio",
    "size_structure",
    "stock_recruit",
]
