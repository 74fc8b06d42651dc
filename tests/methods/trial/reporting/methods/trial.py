from uspcal.reporting.methods.pages import MethodPages
from uspcal.reporting.methods.steps import Step

PAGES = MethodPages(
    explain=lambda doc: doc.paragraph("The trial takes the sample deviation."),
    calculate=lambda doc, method: [Step("Sample deviation of the ratios", "s", method.estimate, "pct2")],
    examine=lambda doc, method: doc.paragraph("The trial has no chart."),
)
