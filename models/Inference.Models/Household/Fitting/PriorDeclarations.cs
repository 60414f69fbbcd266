using static Inference.Fn;

namespace Inference.Models.Household;

/// <summary>Declares the continuous parameters of the household model.</summary>
internal static class PriorDeclarations
{
    /// <summary>Returns each parameter by name, on its own scale.</summary>
    public static Dictionary<string, Expr> AddTo(Model model, PreparedStudy study)
    {
        ParameterSet set = study.Parameters;
        Dictionary<string, Expr> parameters = set.Blocks
            .Where(block => block.Name == set.ResponseNames.First || block.Name == set.ResponseNames.Second)
            .ToDictionary(block => block.Name, block => Declare(model, block));
        BoundedPrior PriorOf(string name) => set.Blocks.First(block => block.Name == name).Prior;
        if ((PriorOf(ParameterSet.Beta1), PriorOf(ParameterSet.Beta2)) is ({ IsLogNormal: true } first, { IsLogNormal: true } second))
        {
            // The data fix the mean hazard, beta1 + beta2 mean(f), far better than its parts, which leaves log beta1 and log beta2 on a
            // bent ridge. The log of that mean and the log ratio of its parts straighten it, and the change has a Jacobian of 1.
            Expr logMean = model.Parameter("log_mean_beta", Dist.Flat(), keep: false);
            Expr logRatio = model.Parameter("log_beta_ratio", Dist.Flat(), keep: false);
            Expr logBeta1 = logMean - Log1pExp(logRatio), logBeta2 = logBeta1 + logRatio - Log(MeanF(study, parameters));
            model.AddLogDensity(Dist.Normal(first.First, first.Second).LogDensity(logBeta1));
            model.AddLogDensity(Dist.Normal(second.First, second.Second).LogDensity(logBeta2));
            parameters[ParameterSet.Beta1] = model.Track(ParameterSet.Beta1, Exp(logBeta1));
            parameters[ParameterSet.Beta2] = model.Track(ParameterSet.Beta2, Exp(logBeta2));
        }

        foreach (ParameterBlock block in set.Blocks.Where(block => !parameters.ContainsKey(block.Name)))
        {
            parameters[block.Name] = Declare(model, block);
        }

        return parameters;
    }

    /// <summary>A parameter whose prior is one value.</summary>
    public static Expr Constant(Model model, ParameterBlock block)
    {
        double value = block.Prior.ValueAt(0.5);
        return model.Track(block.Name, block.Labels is null ? value : (Expr)Enumerable.Repeat(value, block.Length).ToArray(), block.Labels);
    }

    /// <summary>Roughly the mean of f over infectious days. Any positive function would give the same posterior.</summary>
    private static Expr MeanF(PreparedStudy study, Dictionary<string, Expr> parameters)
    {
        const double Floor = 1e-3;
        double[] days = new double[study.Emissions.Count];
        IEnumerable<int> emissions = study.Episodes.SelectMany(episode => episode.EmissionByDay.Concat(episode.EmissionByAge));
        foreach (int emission in emissions.Where(emission => emission >= 0))
        {
            days[emission]++;
        }

        return Floor + (Sum(HouseholdModel.F(study, parameters) * days) / Math.Max(1, days.Sum()));
    }

    private static Expr Declare(Model model, ParameterBlock block)
    {
        BoundedPrior prior = block.Prior;
        if (prior.IsFixed)
        {
            return Constant(model, block);
        }

        if (prior.IsLogNormal)
        {
            return model.Parameter(block.Name, Dist.LogNormal(prior.First, prior.Second), labels: block.Labels);
        }

        // A random start for the effect of a covariate such as age would put the hazards hundreds of powers of ten off.
        Expr? initial = block.Name is ParameterSet.BetaSusc or ParameterSet.BetaInf && prior is { Lower: < 0, Upper: > 0 }
            ? (Expr)0.0
            : null;
        Expr value = model.Parameter(prior.Key, prior.ToDistribution(), labels: block.Labels, initial: initial, keep: !prior.IsOnLog);
        return prior.IsOnLog ? model.Track(block.Name, Exp(value), block.Labels) : value;
    }
}
