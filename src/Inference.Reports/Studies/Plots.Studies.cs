using Inference.Models.Studies;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of calibration and of simulation studies.
public static partial class Plots
{
    private const int MostRankCharts = 24;

    /// <summary>Each value's ranks, with a band that uniform ranks stay in. Of more than 24 values, the least uniform are shown.</summary>
    /// <param name="calibration">The check.</param>
    /// <param name="names">The values to show, such as <c>theta[0]</c>; by default all.</param>
    public static Figure CalibrationRanks(Calibration calibration, params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(calibration);
        (string, RankTest)[] chosen = [.. names.Select(name => (name, calibration.Ranks.GetValueOrDefault(name)
            ?? throw new InputException(
                $"No value named '{name}' was ranked. The names are {Format.List([.. calibration.Ranks.Keys])}.")))];
        return RankCurves("Ranks of the truth", chosen.Length > 0 ? chosen : [.. calibration.Ranks.Select(each => (each.Key, each.Value))]);
    }

    /// <summary>The same for one design of a study whose truth came from the priors.</summary>
    public static Figure CalibrationRanks(DesignResult design)
    {
        ArgumentNullException.ThrowIfNull(design);
        return RankCurves(
            $"Ranks of the truth: {design.Name}",
            [.. design.Parameters.Select(each => (each.Key, each.Value.Ranks
                ?? throw new InputException(
                    "This study has a fixed truth, whose ranks need not be uniform. Draw the truth from the priors.")))]);
    }

    /// <summary>How often each parameter's 95% interval held the truth, by design.</summary>
    public static Figure StudyCoverage(StudyResult study) =>
        ByDesign(study, "Coverage of 95% intervals", "Coverage (%)", figures => figures.Coverage, 100, 95, (0, 100));

    /// <summary>How far each positive parameter's posterior median lies from a fixed truth, by design.</summary>
    public static Figure StudyBias(StudyResult study) =>
        ByDesign(study, "Relative bias of the posterior median", "Relative bias (%)", figures => figures.RelativeBias, 100, 0);

    /// <summary>The mean width of each parameter's 95% interval, by design.</summary>
    public static Figure StudyWidth(StudyResult study) =>
        ByDesign(study, "Mean width of 95% intervals", "Width", figures => figures.MeanWidth, 1, 0, (0, double.PositiveInfinity));

    /// <summary>How often each effect's 95% interval excluded no effect, by design. The study needs a fixed truth.</summary>
    public static Figure StudyPower(StudyResult study) =>
        ByDesign(study, "Power", "Power (%)", figures => figures.Power, 100, 80, (0, 100));

    private static Figure RankCurves(string title, (string Name, RankTest Test)[] tests)
    {
        HashSet<string> shown = [.. tests.OrderBy(each => each.Test.PValue).Take(MostRankCharts).Select(each => each.Name)];
        return new Figure(
            title,
            "The share of replicates in which the truth ranks below each point, less the share expected. A correct fit stays inside the "
                + "whole band 95 times in 100, so among many values one may stray a little. "
                + "A hump means estimates that are too high, and a "
                + "dip too low. A hump then a dip means intervals that are too narrow; a dip then a hump, too wide."
                + (shown.Count < tests.Length
                    ? $" These are the {MostRankCharts} least uniform of {Format.Count(tests.Length)} values."
                    : ""),
            tests.Where(each => shown.Contains(each.Name)).Select(each =>
            {
                IReadOnlyList<(double Rank, double Share, double Lower, double Upper)> curve = each.Test.Curve();
                double[] ranks = [.. curve.Select(point => point.Rank)];
                IEnumerable<double> Excess(IEnumerable<double> shares) => shares.Zip(ranks, (share, rank) => 100 * (share - rank));
                bool strays = curve.Any(point => point.Share < point.Lower || point.Share > point.Upper);
                string heading = $"{each.Name} (p = {Format.Number(each.Test.PValue, 2)})";
                return new Chart(Percentages("Rank of the truth", 1), Axis.Linear("Excess (%)")) { Title = heading, Height = 130 }
                    .Band(
                        ranks,
                        Excess(curve.Select(point => point.Lower)),
                        Excess(curve.Select(point => point.Upper)),
                        Palette.Grey,
                        "95% band")
                    .Line(ranks, Excess(curve.Select(point => point.Share)), strays ? Palette.Vermilion : Palette.Blue, strays
                        ? "Leaves the band"
                        : "Inside the band");
            }))
        { Columns = 3 };
    }

    private static Figure ByDesign(
        StudyResult study, string title, string label, Func<ParameterPerformance, MonteCarloEstimate> select, double scale, double rule,
        (double Least, double Most)? range = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        (double least, double most) = range ?? (double.NegativeInfinity, double.PositiveInfinity);
        double At(MonteCarloEstimate figure, double errors) => Math.Clamp(scale * (figure.Value + (errors * figure.Error)), least, most);

        // Shares can be compared between parameters, and so have one axis.
        double[] shared = most == 100
            ? [most, .. study.Designs.SelectMany(design => design.Parameters.Values, (_, each) => At(select(each), -2))
                .Where(double.IsFinite)]
            : [];
        Chart Forest(string? heading, (string Name, MonteCarloEstimate Figure)[] rows)
        {
            Chart chart = new Chart(Axis.Linear(label), Axis.Categories("", rows.Select(row => row.Name))) { Title = heading }
                .Span(shared, []).VerticalRule(rule);
            foreach ((int row, (_, MonteCarloEstimate figure)) in rows.Index())
            {
                chart.Interval(row, At(figure, -2), scale * figure.Value, At(figure, 2), Palette.Blue);
            }

            return chart;
        }

        // A design is named by the settings in which it differs from the others.
        string[] varied =
            [.. study.Designs[0].Settings.Keys.Where(key => study.Designs.DistinctBy(design => design.Settings[key]).Count() > 1)];
        string NameOf(DesignResult design) => string.Join(", ", varied.Select(key => Format.Short(design.Settings[key])));
        var figures = study.Designs
            .SelectMany(
                design => design.Parameters, (design, each) => (Design: NameOf(design), Parameter: each.Key, Figure: select(each.Value)))
            .Where(each => double.IsFinite(each.Figure.Value)).ToList();
        if (figures.Count == 0)
        {
            throw new InputException($"This study has no figures for the plot '{title}'.");
        }

        bool isOneChart = varied.Length == 0 && scale != 1;
        return new Figure(
            varied.Length == 0 ? title : $"{title}, by {Format.List([.. varied.Select(key => key.Replace('_', ' '))])}",
            $"Bars reach two Monte Carlo standard errors each way. The dashed line is at {Format.Short(rule)}.",
            isOneChart
                ? [Forest(null, [.. figures.Select(each => (each.Parameter, each.Figure))])]
                : figures.GroupBy(each => each.Parameter)
                    .Select(rows => Forest(rows.Key, [.. rows.Select(each => (each.Design, each.Figure))])))
        { Columns = 3 };
    }
}
