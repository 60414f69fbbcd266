using Inference.Results;

namespace Inference.Models.Household;

/// <summary>A fitted household study.</summary>
public sealed class HouseholdFit
{
    private readonly PreparedStudy study;
    private readonly Lazy<TransmissionChains> chains;

    internal HouseholdFit(PreparedStudy study, Posterior posterior)
    {
        (this.study, Posterior) = (study, posterior);
        Parameters = study.Parameters.Names.ToDictionary(name => name, name => posterior.Summary()[name]);
        Priors = study.Parameters.Blocks.ToDictionary(block => block.Prior.Key, block => block.Prior.ToString());
        Findings = [.. study.Findings.Distinct(), .. posterior.Findings.ReadyMade()];
        chains = new(Trace);
    }

    /// <summary>The draws of the parameters. The unknown days are sampled with them, but not stored.</summary>
    public Posterior Posterior { get; }

    /// <summary>
    /// A summary of each parameter, in order: beta1, beta2, alpha, vl_midpoint and vl_slope (or gen_shape and gen_rate, or neither),
    /// phi[role], kappa[role], beta_susc[term] and beta_inf[term]. The names are those in <see cref="Posterior"/>.
    /// </summary>
    public IReadOnlyDictionary<string, ParameterSummary> Parameters { get; }

    /// <summary>Each prior in words, by what it describes, such as log_beta1.</summary>
    public IReadOnlyDictionary<string, string> Priors { get; }

    /// <summary>The data.</summary>
    public HouseholdTests Tests => study.Tests;

    /// <summary>The settings.</summary>
    public HouseholdOptions Options => study.Options;

    /// <summary>The number of episodes of infection.</summary>
    public int Episodes => study.Episodes.Length;

    /// <summary>How many of them were under way at the person's first test, and so are sources only.</summary>
    public int PrevalentEpisodes => study.Episodes.Count(episode => episode.Before is null);

    /// <summary>The roles. The first is the reference, whose phi and kappa are 1.</summary>
    public IReadOnlyList<string> Roles => study.Roles;

    /// <summary>The labels of beta_susc: a column, or column=level for a category.</summary>
    public IReadOnlyList<string> SusceptibilityTerms => study.Targets.Names;

    /// <summary>The labels of beta_inf.</summary>
    public IReadOnlyList<string> InfectivityTerms => study.Sources.Names;

    /// <summary>The date of day 1, if known.</summary>
    public DateOnly? Start => study.Calendar.Start;

    /// <summary>The study's length in days.</summary>
    public int Days => study.Calendar.Days;

    /// <summary>The surveillance curve on days 1, 2, ..., with a maximum of 1; null if none was given.</summary>
    public IReadOnlyList<double>? SurveillanceCurve => study.Options.Surveillance is null ? null : study.Season[0][1..];

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>How the data were read: the viral scale, categories and the like.</summary>
    public IReadOnlyList<string> Notes => study.Findings.Distinct().Notes();

    /// <summary>Every reason to doubt the fit, from the data and from the sampler.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Who infected whom, averaged over up to 1,000 evenly spaced draws. Worked out on the first call.</summary>
    /// <exception cref="InputException">The run was stopped before its first draw.</exception>
    public TransmissionChains WhoInfectedWhom() => chains.Value;

    /// <summary>Writes <see cref="Parameters"/> as CSV.</summary>
    public void WriteEstimates(string path) => EstimatesFile.Write(path, Parameters);

    /// <summary>The table of estimates, then the warnings.</summary>
    public override string ToString() => string.Join(Environment.NewLine, [Posterior.ToString(), .. study.Findings.Distinct().Warnings()]);

    private TransmissionChains Trace()
    {
        Require.That(Posterior.DrawCount > 0, "The run was stopped before its first draw, so there are no links to trace.");
        double[][] draws = [.. study.Parameters.Names.Select(name => Posterior.Draws(name))];
        int rounds = Math.Min(ChainTracer.Rounds, Posterior.DrawCount);
        var tracer = new ChainTracer(study, Posterior.Seed ?? 0);
        for (long round = 0; round < rounds; round++)
        {
            long draw = round * Posterior.DrawCount / rounds;
            tracer.Add(Array.ConvertAll(draws, parameter => parameter[draw]));
        }

        return tracer.Result();
    }
}
