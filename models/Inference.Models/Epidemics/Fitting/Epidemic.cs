using Inference.Results;
using MathNet.Numerics.Statistics;

namespace Inference.Models.Epidemics;

/// <summary>Fits the Kermack-McKendrick model to a series of counts.</summary>
public static class Epidemic
{
    /// <summary>Samples R0, the infectious period and whatever the options leave unknown, and forecasts the counts.</summary>
    /// <param name="counts">The counts.</param>
    /// <param name="options">What they count, what is known, and the priors.</param>
    /// <param name="sampling">How to sample. It needs no initial values: every chain starts at the highest posterior mode found.</param>
    public static EpidemicFit Fit(EpidemicCounts counts, EpidemicOptions? options = null, SampleOptions? sampling = null)
    {
        ArgumentNullException.ThrowIfNull(counts);
        options = (options ?? new EpidemicOptions()).For(counts);
        var survey = new Survey(counts, options);
        (SirModel model, Posterior posterior) = Sample(survey, sampling ?? new SampleOptions());
        if (posterior.DrawCount == 0)
        {
            return new EpidemicFit(model, posterior, [], [.. posterior.Findings.ReadyMade()], misfit: null);
        }

        (posterior, CountPrediction[] predictions) = Predict(posterior, model);
        Finding? misfit = new MisfitCheck(survey, posterior, predictions).Find();
        IEnumerable<Finding> doubts = new FitChecks(model, posterior).Findings(survey, misfit);
        if (options.Observed != CountKind.Prevalence && counts.DatedByStart is { } early)
        {
            doubts = doubts.Prepend(early);
        }

        return new EpidemicFit(
            model, posterior, predictions, [.. posterior.Findings.ReadyMade(), .. counts.Findings, .. doubts],
            misfit?.IsGrave == true ? misfit : null);
    }

    private static (SirModel Model, Posterior Posterior) Sample(Survey survey, SampleOptions sampling)
    {
        (EpidemicCounts counts, EpidemicOptions options) = (survey.Model.Counts, survey.Model.Options);

        // One ridge is not the whole posterior where a second direction is loose too: the size of an epidemic whose end is not seen, or
        // the factor of a change. With no growth to see, a virus that cannot spread and one that has run out of people both fit.
        bool showsSize = options is { Population: not null, EstimateReported: false } || counts.ShowsEnd;
        sampling = counts.ShowsGrowth && showsSize && options.Changes.Count == 0
            ? sampling.WithDefaultTargetAcceptance(0.95).WithDefaultDraws(2000)
            : sampling.WithDefaultTargetAcceptance(0.99).WithDefaultDraws(4000);

        // A resumed run keeps the start and the ridge that it began with, since another release may find them in other digits.
        sampling = sampling.Settled();
        Ridge? ridge = StoredRidge.For(sampling, sampling.InitialValues is null ? survey.FindRidge() : Ridge.None);
        var model = new SirModel(counts, options, ridge);
        model.Model.AfterSampling(posterior => posterior.DrawCount == 0 ? posterior : WithShape(posterior, model));
        if (ridge is not null && sampling.Sampler == SamplerKind.Auto)
        {
            // The density is smooth, but so steep far out that the planner's probes can take it to jump, and choose slice sampling.
            model.Model.SetStep(SirCoordinates.Name, StepKind.Gradient);
            model.Model.SetStep(model.NoiseName, StepKind.Gradient);
        }

        LocalFit? start = survey.Peaks is [var best, ..] ? ridge?.Beside(best) : null;
        return (model,
            model.Model.Sample(sampling with { InitialValues = sampling.InitialValues ?? start?.AsInitialValues(model.NoiseName) }));
    }

    private static Posterior WithShape(Posterior posterior, SirModel model)
    {
        EpidemicOptions options = model.Options;
        double[] r0 = posterior.Draws(SirModel.R0), period = posterior.Draws(SirModel.Period);
        double[] population = GivenOrDrawn(options.Population, SirModel.Population);
        double[] initial = GivenOrDrawn(options.Initial, SirModel.Initial);
        OutbreakShape[] shapes = [.. r0.Select((_, i) => OutbreakShape.Of(r0[i], period[i], initial[i] / population[i]))];
        double[] changed = r0;
        foreach ((int change, double step) in options.Changes.Index())
        {
            (Expr logS, Expr logI) = model.Curve.LogShares([step]);
            Posterior states = posterior.WithPrediction("s", Fn.Exp(logS[0])).WithPrediction("i", Fn.Exp(logI[0]));
            double[] susceptible = states.Draws("s"), infected = states.Draws("i");
            changed = [.. changed.Zip(posterior.Draws(SirModel.FactorName(change)), (before, factor) => before * factor)];
            shapes = [.. shapes.Select((shape, i) => shape.Changed(step, changed[i], period[i], susceptible[i], infected[i]))];
            posterior = posterior.With($"r0_after_{SirModel.FactorName(change)}", changed);
        }

        posterior = posterior
            .With("growth_rate", Each(i => (r0[i] - 1) / period[i]))
            .With("final_size", Each(i => shapes[i].FinalSize))
            .With("total_infected", Each(i => shapes[i].FinalSize * population[i]))
            .With("peak_infected", Each(i => shapes[i].PeakTime == 0 ? initial[i] : shapes[i].PeakShare * population[i]))
            .With("peak_time", Each(i => shapes[i].PeakTime));
        return model.Counts.DaysInStep is not { } days ? posterior : posterior
            .With(EpidemicFit.PeriodInDays, Each(i => days * period[i]))
            .With("growth_rate_per_day", Each(i => (r0[i] - 1) / period[i] / days));

        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, posterior.DrawCount).Select(value)];
        double[] GivenOrDrawn(double? given, string name) => given is { } value ? Each(_ => value) : posterior.Draws(name);
    }

    private static (Posterior WithForecast, CountPrediction[] Predictions) Predict(Posterior posterior, SirModel model)
    {
        EpidemicCounts counts = model.Counts;
        double last = counts.Steps[^1], stride = Math.Ceiling(last / 1000);
        double[] steps =
        [
            .. counts.Steps.Union(Enumerable.Range(0, (int)((last - 1) / stride)).Select(i => 1 + (i * stride))).Order(),
            .. Enumerable.Range(1, model.Options.Forecast).Select(ahead => last + ahead),
        ];

        // On a copy, so that the fit's summary does not get a row for every step.
        Expr curve = model.ExpectedAt(steps);
        Posterior copy = posterior.WithPrediction("expected", curve).WithPrediction("predicted", model.NoiseAround(curve));
        Dictionary<double, double> observed = counts.Steps.Zip(counts.Counts).ToDictionary();
        CountPrediction[] predictions = [.. steps.Select((step, i) => new CountPrediction(
            step, counts.Label(step), observed.TryGetValue(step, out double count) ? count : null, step > last, Band("expected", i),
            Band("predicted", i))
        {
            StepsCovered = counts.StepsCovered(step),
        })];

        double[][] forecast =
            [.. Enumerable.Range(steps.Length - model.Options.Forecast, model.Options.Forecast).Select(i => Draws("predicted", i))];
        var variable = new PosteriorVariable("forecast", [forecast.Length], VariableKind.Predictive);
        return (forecast.Length == 0 ? posterior : posterior.With(variable, forecast), predictions);

        double[] Draws(string name, int index) => copy.Draws(copy.Variable(name).ElementName(index));

        CountBand Band(string name, int index)
        {
            double[] draws = Draws(name, index);
            Array.Sort(draws);
            return new CountBand(share => SortedArrayStatistics.QuantileCustom(draws, share, QuantileDefinition.R1));
        }
    }
}
