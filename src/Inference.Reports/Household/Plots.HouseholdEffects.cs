using Inference.Models.Household;
using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of who catches and passes on an infection more readily.
public static partial class Plots
{
    /// <summary>A forest plot of the covariates' effects on susceptibility and on infectivity.</summary>
    /// <exception cref="InputException">The fit has no covariates.</exception>
    public static Figure CovariateEffects(HouseholdFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var rows = new List<(string Name, double[]? Ratio)>();
        foreach ((string heading, string variable, IReadOnlyList<string> terms) in
            new[] { ("Susceptibility", "beta_susc", fit.SusceptibilityTerms), ("Infectivity", "beta_inf", fit.InfectivityTerms) })
        {
            rows.AddRange(terms.Count > 0 ? [(heading, null)] : []);
            rows.AddRange(terms.Select(term => (term, (double[]?)HazardRatio(fit.Posterior.Summary()[$"{variable}[{term}]"]))));
        }

        if (rows.Count == 0)
        {
            throw new InputException("This fit has no covariates to plot. Name columns that act on susceptibility or on infectivity.");
        }

        Axis down = Axis.Categories("", rows.Select(row => row.Name)) with
        {
            Notes = [.. rows.Select(row => row.Ratio is [var median, var lower, var upper] ? Format.Estimate(median, lower, upper) : "")],
            Headings = rows.Index().Where(row => row.Item.Ratio is null).Select(row => row.Index).ToHashSet(),
        };
        var chart = new Chart(Axis.Log("Hazard ratio (log scale)"), down).VerticalRule(1);
        foreach ((int place, (_, double[]? ratio)) in rows.Index().Where(row => row.Item.Ratio is not null))
        {
            chart.Interval(place, ratio![1], ratio[0], ratio[2], Palette.Blue);
        }

        return new(
            "Effects of covariates, with 95% intervals",
            "The factor by which a covariate multiplies the hazard: for yes against no, for a category against its reference, or for "
            + "one unit of a number. Left of the dashed line, the hazard is lower.",
            chart);
    }

    /// <summary>Violins of each role's susceptibility (phi) and infectivity (kappa), on a log axis.</summary>
    /// <exception cref="InputException">Everyone has the same role.</exception>
    public static Figure RoleEffects(HouseholdFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return fit.Roles.Count < 2
            ? throw new InputException("Everyone in this study has the same role, so there are no roles to compare.")
            : new(
                "Susceptibility and infectivity by role",
                $"Each role against {fit.Roles[0]}, which is 1. A shape is thickest where the value is likeliest; "
                + "inside it are the median and the 95% interval.",
                Violins(fit, "phi", "Susceptibility (phi)"),
                Violins(fit, "kappa", "Infectivity (kappa)"))
            { Columns = 2 };
    }

    /// <summary>Each estimated parameter's posterior density with its prior.</summary>
    public static Figure ParameterDensities(HouseholdFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        const int Quantiles = 1000, Most = 36;
        return new Figure(
            "Posterior and prior densities",
            "Where each value probably lies. Where the dashed prior follows the posterior, the tests say little.",
            fit.Parameters.Keys.Take(Most).Select(name => DensityChart(
                name,
                new Sample(fit.Posterior.Draws(name)),
                new Sample([.. Enumerable.Range(0, Quantiles).Select(i => fit.PriorQuantile(name, (i + 0.5) / Quantiles))]))))
        { Columns = 3 };
    }

    /// <summary>The median and the ends of the interval of an effect on the log hazard, as factors.</summary>
    internal static double[] HazardRatio(ParameterSummary effect) =>
        [Math.Exp(effect.Median), Math.Exp(effect.Lower), Math.Exp(effect.Upper)];

    private static Chart Violins(HouseholdFit fit, string variable, string title)
    {
        var chart = new Chart(Axis.Log("Ratio to the reference (log scale)"), Axis.Categories("", fit.Roles))
        {
            Title = title,
            Height = 44 * fit.Roles.Count,
        };
        chart.VerticalRule(1).Points([1], [0], Palette.Ink, symbol: Symbol.Ring, size: 8);
        foreach ((int place, string role) in fit.Roles.Index().Skip(1))
        {
            string name = $"{variable}[{role}]";
            if (!fit.Parameters.ContainsKey(name))
            {
                chart.Points([fit.PriorQuantile(name, 0.5)], [place], Palette.Ink, symbol: Symbol.Ring, size: 8);
                continue;
            }

            var logs = new Sample(fit.Posterior.Draws(name).Select(Math.Log10));
            double[] at = Sample.Grid(logs.Quantile(0.001), logs.Quantile(0.999), 60), density = logs.Density(at);
            double[] half = Array.ConvertAll(density, height => 0.42 * height / density.Max());
            ParameterSummary summary = fit.Parameters[name];
            chart.Band(
                at.Select(log => Math.Pow(10, log)),
                half.Select(h => place - h),
                half.Select(h => place + h),
                Palette.Series(place),
                opacity: 0.5)
                .Interval(place, summary.Lower, summary.Median, summary.Upper, Palette.Ink);
        }

        return chart;
    }
}
