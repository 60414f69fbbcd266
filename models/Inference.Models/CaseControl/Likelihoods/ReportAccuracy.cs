using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>A sensitivity or a specificity in a model. The log of the chance of an error is null where that chance is 0.</summary>
internal sealed record Chance(Expr Value, Expr? LogOfError)
{
    public static Chance Of(Expr value) => new(value, Log1m(value));
}

/// <summary>How well one group reports its exposure.</summary>
internal sealed record GroupAccuracy(Chance Sensitivity, Chance Specificity);

/// <summary>
/// Declares the accuracy of the cases' and of the controls' reports, each part fixed, shared or the group's own. SN + SP > 1 leaves no
/// wall: whichever of the two comes second has its chance of an error written as a share of the first.
/// </summary>
internal sealed class ReportAccuracy
{
    public const string CaseSensitivity = "case_sensitivity", CaseSpecificity = "case_specificity";

    private readonly Model _model;
    private readonly Expr? _freeSpecificity;

    /// <param name="model">The model to add to.</param>
    /// <param name="priors">The priors.</param>
    /// <param name="freeSpecificity">
    /// What stands for the free value of the controls' specificity, in place of an unknown of its own.
    /// </param>
    /// <param name="held">Sensitivities that take the place of their priors.</param>
    public ReportAccuracy(Model model, AccuracyPriors priors, Expr? freeSpecificity = null, HeldSensitivities? held = null)
    {
        (_model, _freeSpecificity) = (model, freeSpecificity);
        Part specificity = new(MatchedSetsModel.Specificity, priors.Specificity);
        Part sensitivity = new(MatchedSetsModel.Sensitivity, priors.Sensitivity);
        Part caseSpecificity = priors.CaseSpecificity is { } ownSpecificity ? new(CaseSpecificity, ownSpecificity) : specificity;
        Part caseSensitivity = priors.CaseSensitivity is { } ownSensitivity ? new(CaseSensitivity, ownSensitivity) : sensitivity;
        if (held is not null)
        {
            caseSensitivity = new(CaseSensitivity, priors.Sensitivity) { Chance = Chance.Of(held.Cases) };
            sensitivity.Chance = Chance.Of(held.Controls);
        }

        // A shared part comes before the groups' own, so that none is bounded by the lesser of two unknowns.
        (Part Part, Part Partner)[] pairs =
        [
            (specificity, sensitivity), (sensitivity, specificity),
            (caseSpecificity, caseSensitivity), (caseSensitivity, caseSpecificity),
        ];
        foreach (var uses in pairs.GroupBy(pair => pair.Part, pair => pair.Partner).OrderByDescending(uses => uses.Count()))
        {
            uses.Key.Chance ??= Declare(uses.Key, [.. uses.Distinct().Select(partner => partner.Chance?.Value).OfType<Expr>()]);
        }

        (Controls, Cases) = (new(sensitivity.Chance!, specificity.Chance!), new(caseSensitivity.Chance!, caseSpecificity.Chance!));
    }

    public GroupAccuracy Controls { get; }

    public GroupAccuracy Cases { get; }

    private Chance Declare(Part part, Expr[] partners)
    {
        Expr free = (part.Name == MatchedSetsModel.Specificity ? _freeSpecificity : null) ?? FreeLogit(part.Name);
        Expr logOfError = (partners.Length == 0 ? 0 : Log(partners.Aggregate(Min))) - Log1pExp(free);
        Expr value = _model.Track(part.Name, -Expm1(logOfError));

        // The Jacobian is the chance of an error times invlogit(free).
        BetaPrior prior = part.Prior.Beta!;
        _model.AddLogDensity(((prior.A - 1) * Log(value)) + (prior.B * logOfError) - Log1pExp(-free));
        return new(value, logOfError);
    }

    // Once errors are rare the data no longer see them, which gives their logit a long tail. As the sinh of an unknown it has none.
    private Expr FreeLogit(string name)
    {
        Expr rising = Exp(_model.Parameter("free_" + name, Flat(), keep: false));
        _model.AddLogDensity(Log(rising + (1 / rising)));
        return (rising - (1 / rising)) / 2;
    }

    private sealed class Part(string name, Accuracy prior)
    {
        public string Name => name;

        public Accuracy Prior { get; } = prior;

        public Chance? Chance { get; set; } = prior switch
        {
            { Beta: not null } => null,
            { Range.Lower: 1 } => new(1, null),
            _ => new(prior.Range.Lower, Math.Log(1 - prior.Range.Lower)),
        };
    }
}

/// <summary>
/// The first three unknowns of a model that is searched and not sampled: the log odds ratio, and two sensitivities that the search holds.
/// </summary>
internal sealed record HeldSensitivities(Expr LogOddsRatio, Expr Cases, Expr Controls)
{
    public static HeldSensitivities Declare(Model model, BetaPrior oddsRatio) => new(
        MatchedSetsModel.LogOddsRatio(model, oddsRatio),
        model.Parameter("held_case_sensitivity", Flat()),
        model.Parameter("held_control_sensitivity", Flat()));
}
