using Inference.Models.Tables;
using Inference.Results;
using static Inference.Models.Epidemics.Wording;

namespace Inference.Models.Epidemics;

/// <summary>The result of <see cref="Epidemic.Fit"/>. Times are in steps, with the first count at step 1.</summary>
public sealed class EpidemicFit
{
    internal const string PeriodInDays = "infectious_period_days";

    internal EpidemicFit(
        SirModel model, Posterior posterior, IReadOnlyList<CountPrediction> predictions, IReadOnlyList<Finding> findings, Finding? misfit)
    {
        (Counts, Options, Posterior, Predictions, Findings, Misfit) =
            (model.Counts, model.Options, posterior, predictions, findings, misfit);
        Priors = model.Unknowns.Where(unknown => !unknown.IsOfReported).Select(unknown => (unknown.Name, unknown.Prior))
            .Append((SirModel.ExtraNoise, SirModel.NoisePrior)).ToDictionary();
        Parameters = posterior.Summary().Rows.ToDictionary(row => row.Name);
    }

    /// <summary>The data.</summary>
    public EpidemicCounts Counts { get; }

    /// <summary>The options.</summary>
    public EpidemicOptions Options { get; }

    /// <summary>
    /// Draws of r0, infectious_period, dispersion and extra_noise = 1 / √dispersion; of population and initial where they were not
    /// given; of growth_rate, final_size (a share), total_infected, peak_infected and peak_time; and of the counts to come, forecast.
    /// Where they apply: reported, change_1, r0_after_change_1 and so on, infectious_period_days and growth_rate_per_day.
    /// </summary>
    public Posterior Posterior { get; }

    /// <summary>A summary of each value in <see cref="Posterior"/>, but for the forecast.</summary>
    public IReadOnlyDictionary<string, ParameterSummary> Parameters { get; }

    /// <summary>
    /// The prior of each unknown, but for an estimated reported share and what depends on it. Besides, fewer than the whole population
    /// are infected at the start.
    /// </summary>
    public IReadOnlyDictionary<string, Distribution> Priors { get; }

    /// <summary>The fitted curve and the range of counts about it, from the first count to the end of the forecast.</summary>
    public IReadOnlyList<CountPrediction> Predictions { get; }

    /// <summary>
    /// Why the model plainly does not fit, so that neither the estimates nor the forecast should be used; otherwise null.
    /// </summary>
    public Finding? Misfit { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>The sampler's warnings, then what the data leave undetermined and where the model fits badly.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Writes <see cref="Parameters"/> as CSV.</summary>
    public void WriteEstimates(string path) => EstimatesFile.Write(path, Parameters);

    /// <summary>Writes <see cref="Predictions"/> as CSV.</summary>
    public void WritePredictions(string path)
    {
        using var csv = CsvWriter.Create(
            path, "step", "at", "observed", "forecast", "expected", "expected_lower", "expected_upper", "predicted", "predicted_lower",
            "predicted_upper");
        foreach (CountPrediction point in Predictions)
        {
            (CountBand curve, CountBand count) = (point.Expected, point.Predicted);
            csv.WriteRow(point.Step, point.Label, point.Observed, point.IsForecast, curve.Median, curve.Lower, curve.Upper, count.Median,
                count.Lower, count.Upper);
        }
    }

    /// <summary>The main estimates in a few lines of sentences or, if the model plainly does not fit, that and what to try.</summary>
    public override string ToString() => Headline(forTool: false);

    /// <summary>The same as <see cref="ToString"/>, with advice that names the tool's flags or the properties in C#.</summary>
    public string Headline(bool forTool)
    {
        if (Posterior.DrawCount == 0)
        {
            return "There are no draws, and so no estimates.";
        }

        if (Misfit is not null)
        {
            return Lines(
                Misfit.Sentence,
                (forTool ? Misfit.ForTool() : Misfit).Advice,
                "Its estimates should not be used, and it gives no forecast.");
        }

        Summary summary = Posterior.Summary();
        string at = Counts.TimeName == "date" ? "on" : $"at {Counts.TimeName}";
        string step = Counts.StepLength == "1 step" ? "" : $"A step is {Counts.StepLength}. ";
        string finalSize = Estimate("final_size", Percent);
        string period = Counts.DaysInStep is null ? $"{Estimate(SirModel.Period)} steps" : $"{Estimate(PeriodInDays)} days";
        IEnumerable<string> changes = Options.Changes.Select((time, i) =>
            $"From {Counts.Label(time)}, transmission is {Estimate(SirModel.FactorName(i))} times what it was, "
            + $"and R0 is {Estimate($"r0_after_{SirModel.FactorName(i)}")}.");
        return Lines(
            $"R0 is {Estimate(SirModel.R0)}, and the infectious period is {period}.",
            Options.Changes.Count == 0 ? null : Lines(changes),
            Options.EstimateReported ? $"Of all cases, {Estimate(SirModel.Reported, Percent)} are reported." : null,
            $"At the peak, {Estimate("peak_infected")} are infected. That is {at} {Estimate("peak_time", Counts.Label)}.",
            $"In all, {Estimate("total_infected")} are infected, which is {finalSize} of the population.",
            $"These are medians with 95% intervals. {step}The first count is at step 1.");

        static string Percent(double share) => $"{Number(100 * share, 3)}%";

        string Estimate(string name, Func<double, string>? write = null)
        {
            write ??= value => Number(value, 3);
            return $"{write(summary[name].Median)} ({write(summary[name].Lower)} to {write(summary[name].Upper)})";
        }
    }
}
