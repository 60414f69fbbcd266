using Inference.Models.CaseControl;
using Inference.Models.Epidemics;
using Inference.Models.Household;
using Inference.Models.RiskRatio;

namespace Inference.Reports.Tests;

internal static partial class Examples
{
    private static readonly SampleOptions Brief = new() { Seed = 20240, Chains = 2, Draws = 100, Warmup = 100 };

    private static readonly Lazy<CaseControlFit> LazySmoking = new(() =>
        CaseControlModel.Fit([new Exposure("smoking", [55, 18, 8, 40, 81, 40]) { OddsRatioPrior = new(6.73, 12.11) }], sampling: Brief));

    // The second and third have classical odds ratios that are infinite and undefined.
    private static readonly Lazy<CaseControlFit> LazyHostileExposures = new(() => CaseControlModel.Fit(
        [.. HostileNames.Select(
            (name, i) => new Exposure(name, i switch { 1 => [9, 0, 4, 2], 2 => [5, 0, 0, 5], _ => [20, 5 + i, 12, 7] }))],
        new CaseControlOptions { Sensitivity = new(0.8, 0.99), Specificity = new(0.9, 0.99) },
        Brief));

    private static readonly Lazy<HouseholdFit> LazyHouseholds = new(() =>
    {
        var options = HouseholdOptions.Parse("""
            {
              "start": "2024-07-01",
              "surveillance": [{ "day_index": 1, "cases": 5 }, { "day_index": 150, "cases": 60 }, { "day_index": 365, "cases": 10 }],
              "simulation": { "households": 20,
                "covariates": [{ "name": "疫苗", "coverage": { "adult": 0.5, "toddler": 0.5 }, "efficacy": 0.5 }] },
              "fit": { "susceptibility": ["疫苗"], "infectivity": ["疫苗"] }
            }
            """);
        return HouseholdTransmission.Fit(HouseholdTransmission.Simulate(options, seed: 1).Tests, options, Brief);
    });

    public static CaseControlFit Smoking => LazySmoking.Value;

    public static CaseControlFit HostileExposures => LazyHostileExposures.Value;

    public static HouseholdFit Households => LazyHouseholds.Value;

    /// <summary>Every kind of report, by name. One that is listed here has its layout checked, and is opened in Chromium.</summary>
    public static Dictionary<string, Func<Report>> Reports { get; } = new()
    {
        ["any model"] = () => Report.For(Funnel),
        ["mixed data"] = () => Report.For(Mixed),
        ["awkward draws"] = () => Report.For(Awkward()),
        ["hostile names"] = () => Report.For(
            Independent(HostileNames, 50), new ReportOptions { Title = Script, Command = new string('x', 300) }),
        ["many parameters"] = () => Report.For(Independent([.. Enumerable.Range(0, 100).Select(i => $"theta[{i}]"), "sigma"], 50)),
        ["case-control"] = () => Report.For(Smoking),
        ["hostile exposures"] = () => Report.For(HostileExposures),
        ["household"] = () => Report.For(Households),
        ["risk ratio"] = () => Report.For(PoissonRiskRatio.Estimate(new EventCounts(101, 288, 23, 289))),
        ["unbounded risk ratio"] = () => Report.For(PoissonRiskRatio.Estimate(new EventCounts(5, 288, 0, 289))),
        ["coverage"] = () => Report.For(CoverageStudy.Run(new() { Times = [20] })),
        ["epidemic fit"] = () => Report.For(
            Epidemic.Fit(new EpidemicCounts([2, 9, 30, 80, 210, 300, 270, 220, 170, 120]), new() { Population = 800, Initial = 1 }, Brief)),
        ["outbreak"] = () => Report.For(Outbreak.Analyse()),
        ["trajectory"] = () => Report.For(Outbreak.Simulate(Trajectory.EvenTimes(20))),
        ["births and deaths"] = () => Report.For(
            new BirthsAndDeaths { Beta = 0.0005, Gamma = 36.5, DeathRate = 0.02, Births = 20_000 }.Analyse()),
        ["drift"] = () => Report.For(new AntigenicDrift { Beta = TransmissionCurve.Saturating(150, 4), Gamma = 73 }.Analyse()),
    };

    private static KermackMcKendrick Outbreak => new() { Beta = 0.002, Gamma = 0.45, Population = 763 };
}
