using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Inference.Models.Household;

/// <summary>
/// The fit of hidden infections as a model with one step of its own. The number of episodes varies, so the density cannot be written as
/// a fixed graph: the engine holds the state, runs and stores the chains, and is told the density by the step.
/// </summary>
internal sealed class HiddenModel : IGibbsStep
{
    /// <summary>Its draws are more alike than those of NUTS, so a chain takes more.</summary>
    public const int DefaultDraws = 2500;

    private const double Remote = 1e100;
    private const string Scores = "episode_levels", Figures = "figures", LogDensity = "log_density_of_histories", Begun = "begun";

    private readonly string daysName;
    private readonly HiddenState state;
    private readonly HiddenSampler sampler;
    private readonly Tally tally;
    private readonly (string Name, int Place, bool IsOnLog)[] free;
    private readonly double[] values, days, scores;

    private HiddenModel(HiddenStudy study, string daysName, (string, int, bool)[] free)
    {
        (this.daysName, this.free, state) = (daysName, free, new(study));
        (sampler, tally) = (new(state), new(study));
        (values, days, scores) =
            ([.. study.Space.Medians], new double[HiddenState.DaysPerBout * study.Capacity], new double[study.Capacity]);
    }

    public static Model Build(HiddenStudy study)
    {
        var model = new Model();
        List<(string Name, int Place, bool IsOnLog)> free = [];
        foreach (ParameterBlock block in study.Parameters.Blocks)
        {
            int place = study.Parameters[block.Name].Start.Value;
            if (block.Prior.IsFixed)
            {
                // Tables and plots of roles and covariates read their fixed values from the draws.
                _ = block.Labels is null ? null : PriorDeclarations.Constant(model, block);
                continue;
            }

            bool isOnLog = block.Prior is { IsOnLog: true, IsLogNormal: false };
            double[] start =
                [.. study.Space.Medians.AsSpan(place, block.Length).ToArray().Select(value => isOnLog ? Math.Log(value) : value)];
            string name = isOnLog ? block.Prior.Key : block.Name;
            Expr unknown = model.Parameter(
                name, PriorOf(block), labels: block.Labels, initial: block.Labels is null ? start[0] : (Expr)start, keep: !isOnLog);
            _ = isOnLog ? model.Track(block.Name, Fn.Exp(unknown), block.Labels) : unknown;
            free.Add((name, place, isOnLog));
        }

        // The data are in no formula, so their digest goes into a name: a stored run then refuses to resume on other data.
        string daysName = "episode_days_" + Digest(study);
        var tally = new Tally(study);
        model.Parameter(
            daysName, Dist.DiscreteUniform(-Bout.Lasting, Bout.Lasting), HiddenState.DaysPerBout * study.Capacity, initial: 0, keep: false);
        model.Parameter(Scores, Dist.Normal(0, 1), study.Capacity, initial: 0, keep: false);
        model.Parameter(Begun, Dist.DiscreteUniform(0, 1), initial: 0, keep: false);

        // Its prior is level as far as any density goes, but not flat, which would be taken for a posterior that does not exist.
        model.AddLogDensity(model.Parameter(LogDensity, Dist.Normal(0, Remote), initial: 0, keep: false));
        Expr figures = model.Parameter(Figures, Dist.Uniform(-1, study.Capacity + 1), tally.Names.Count, initial: 0, keep: false);
        foreach ((int place, string name) in tally.Names.Index().Where(figure => tally.Exists(figure.Index)))
        {
            // Storing a number rounds it, which must not part counts that are equal.
            model.Track(name, place == 0 ? Fn.Floor(figures[place] + 0.5) : Fn.Floor((figures[place] * 1e8) + 0.5) / 1e8);
        }

        string[] unknowns = [daysName, Scores, Begun, LogDensity, Figures, .. free.Select(each => each.Name)];
        model.AddStep("Metropolis with whole histories", unknowns, () => new HiddenModel(study, daysName, [.. free]));
        return model;
    }

    public void Update(ChainState chain, RandomStream random)
    {
        foreach ((string name, int place, bool isOnLog) in free)
        {
            ReadOnlySpan<double> stored = chain.Get(name);
            for (int i = 0; i < stored.Length; i++)
            {
                values[place + i] = isOnLog ? Math.Exp(stored[i]) : stored[i];
            }
        }

        if (chain.Get(Begun)[0] == 0)
        {
            sampler.Begin(values, random);
            chain.Set(Begun, 0, 1);
        }
        else
        {
            state.Restore(values, chain.Get(daysName), chain.Get(Scores));
        }

        sampler.Iterate(random);
        for (int i = 0; i < free.Length; i++)
        {
            (string name, int place, bool isOnLog) = free[i];
            double[] own = state.Now.Values[place..(place + chain.Get(name).Length)];
            chain.Set(name, isOnLog ? Array.ConvertAll(own, Math.Log) : own);
        }

        state.Save(days, scores);
        chain.Set(daysName, days);
        chain.Set(Scores, scores);
        chain.Set(Figures, HistoryReading.Count(state, tally, random));
        chain.Set(LogDensity, 0, Math.Max(-Remote, state.Now.LogBaseline + state.Homes.Sum(home => home.LogDensity(state.Now))));
    }

    private static Distribution PriorOf(ParameterBlock block)
    {
        BoundedPrior prior = block.Prior;
        Expr centres = block.Labels is null ? prior.First : (Expr)block.ElementPriors.Select(each => each.First).ToArray();
        return prior switch
        {
            { IsLogNormal: true } => Dist.LogNormal(centres, prior.Second),
            { Family: PriorFamily.Normal, IsCut: false } => Dist.Normal(centres, prior.Second),
            _ => prior.ToDistribution(),
        };
    }

    private static string Digest(HiddenStudy study)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Add(params IEnumerable<double> numbers) => hash.AppendData([.. numbers.SelectMany(BitConverter.GetBytes)]);
        Add(study.Delay, study.Threshold, study.Shape, study.MostEpisodes, (int)study.Parameters.Response);
        Add(study.Space.Medians.Where((_, place) => !study.Space.IsFree(place)));
        Add(study.Season.Concat(study.GivenCurves ?? []).Concat(study.Targets.Values).Concat(study.Sources.Values).SelectMany(row => row));
        Add(study.Roles.Select(role => Duration.Immunity(study.Options, role)).SelectMany(days => new[] { days.Shape, days.Scale }));
        Add(study.Homes.SelectMany(home => home.Contacts.Cast<double>()));
        foreach (Subject subject in study.Subjects)
        {
            hash.AppendData(MemoryMarshal.AsBytes(subject.Person.Days.AsSpan()));
            Add(subject.Positives.SelectMany(
                test => new[] { test, subject.Person.Values?[test] is double value and not double.NaN ? value : 0 }));
            Add(subject.TargetClass, subject.SourceClass, subject.Person.IsIndex ? 1 : 0);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset())[..8];
    }
}
