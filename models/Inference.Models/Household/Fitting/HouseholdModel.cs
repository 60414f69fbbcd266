using static Inference.Fn;
using static Inference.Models.Household.DaysAtRisk;

namespace Inference.Models.Household;

/// <summary>
/// The household model in the model language. A day on which a person escapes adds -lambda to the log likelihood, and a day on which
/// they are infected adds log(1 - exp(-lambda)). The first is linear in lambda, so escaped days collapse into weights.
/// </summary>
internal static class HouseholdModel
{
    public static Model Build(PreparedStudy study)
    {
        var model = new Model();
        Dictionary<string, Expr> parameters = PriorDeclarations.AddTo(model, study);

        var initial = new EpisodeDays(study);
        DayVariable start = new(model, "infection_day", Array.ConvertAll(study.Episodes, episode => episode.Start), initial.Start);
        DayVariable end = new(model, "infectious_end", Array.ConvertAll(study.Episodes, episode => episode.End), initial.End);
        DayVariable immunity = new(model, "immune_days", Array.ConvertAll(study.Episodes, episode => episode.Immunity), initial.Immunity);
        model.AddLogDensity(LogPriorOfImmunity(study, start.Values, end.Values, immunity.Values));
        model.AddLogDensity(LogLikelihood(study, parameters, new DaysAtRisk(study, start.Values, end.Values, immunity.Values)));
        DayStep.AddTo(model, study, Concat([.. study.Parameters.Blocks.Select(block => parameters[block.Name])]), start, end, immunity);
        return model;
    }

    public static Expr LogLikelihood(PreparedStudy study, Dictionary<string, Expr> parameters, DaysAtRisk exposure)
    {
        Expr susceptibility =
            Multipliers(study.Targets, parameters.GetValueOrDefault(ParameterSet.Phi), parameters.GetValueOrDefault(ParameterSet.BetaSusc));
        Expr infectivity =
            Multipliers(
                study.Sources, parameters.GetValueOrDefault(ParameterSet.Kappa), parameters.GetValueOrDefault(ParameterSet.BetaInf));
        Expr alpha = parameters[ParameterSet.Alpha];
        Expr emitted = infectivity[Column(study.Emissions.Items, emission => emission.Source)]
            * (parameters[ParameterSet.Beta1] + (parameters[ParameterSet.Beta2] * F(study, parameters)));

        (int[] targets, int[] emissions, Expr days) = exposure.EscapedHousemates();
        Expr escaped = (alpha * Dot(susceptibility, exposure.EscapedCommunity())) + Dot(days, susceptibility[targets] * emitted[emissions]);

        Expr hazard = alpha * exposure.CommunityAtInfection();
        if (exposure.HousematesAtInfection() is var (infections, sources, contacts))
        {
            hazard += SumByGroup(contacts * emitted[sources], infections, exposure.Infections.Length);
        }

        return Sum(Log1mExp(-susceptibility[Column(exposure.Infections, episode => episode.Member.TargetClass)] * hazard)) - escaped;
    }

    /// <summary>f of each emission. <see cref="ResponseCurve"/> has the same formulas for known parameters.</summary>
    public static Expr F(PreparedStudy study, Dictionary<string, Expr> parameters)
    {
        if (study.Parameters.Response == Response.Constant)
        {
            return 1;
        }

        Expr first = parameters[study.Parameters.ResponseNames.First], second = parameters[study.Parameters.ResponseNames.Second];
        Expr signal = study.Emissions.Items.Select(emission => emission.Signal).ToArray();
        Expr LogKernel(Expr days) => ((first - 1) * Log(days)) - (second * days);
        return study.Parameters.Response switch
        {
            Response.Log10 => Where(signal > 0, Exp(second * (Log(Where(signal > 0, signal, 1)) - Log(first))), 0),
            Response.Ct => InvLogit((first - signal) / second),
            _ => Exp(LogKernel(signal) - LogSumExp(LogKernel(Enumerable.Range(1, study.GenerationHorizon).ToArray()))),
        };
    }

    /// <summary>By class: the role's multiplier, which is 1 for the reference, times exp(x . beta).</summary>
    private static Expr Multipliers(CovariateClasses classes, Expr? byRole, Expr? effects)
    {
        Expr multipliers = (byRole is null ? new[] { 1.0 } : Concat(1, byRole))[classes.Roles.ToArray()];
        if (effects is null)
        {
            return multipliers;
        }

        double[,] design = new double[classes.Count, classes.Names.Count];
        for (int i = 0; i < design.Length; i++)
        {
            (int row, int term) = Math.DivRem(i, classes.Names.Count);
            design[row, term] = classes.Values[row][term];
        }

        return multipliers * Exp(MatMul(design, effects));
    }

    /// <summary>The prior of w, and the rule that immunity is over before the next infection.</summary>
    private static Expr LogPriorOfImmunity(PreparedStudy study, Expr start, Expr end, Expr immunity)
    {
        Episode[] unknown = [.. study.Episodes.Where(episode => episode.Immunity.IsUnknown)];
        if (unknown.Length == 0)
        {
            return 0;
        }

        static double LogOf(double chance) => Math.Log(Math.Max(chance, Duration.LeastChance));
        int longest = unknown.Max(episode => episode.Immunity.Last);
        Expr exactly =
            study.Immunity.SelectMany(prior => Enumerable.Range(1, longest).Select(days => LogOf(prior.Between(days, days)))).ToArray();
        Expr atLeast = unknown.Select(episode => LogOf(study.Immunity[episode.Member.Role].AtLeast(episode.Immunity.Last))).ToArray();
        Expr days = immunity[Column(unknown, episode => episode.Index)];
        Expr outlasts = days >= Column(unknown, episode => episode.After!.Next is null ? episode.Immunity.Last : int.MaxValue);
        Expr prior = Where(outlasts, atLeast, exactly[days + Column(unknown, episode => (episode.Member.Role * longest) - 1)]);

        Episode[] followed = [.. unknown.Where(episode => episode.After!.Next is not null)];
        Expr resolved = (end + immunity)[Column(followed, episode => episode.Index)];
        return Sum(prior)
            + Sum(Where(resolved < start[Column(followed, episode => episode.After!.Next!.Index)], 0, double.NegativeInfinity));
    }
}
