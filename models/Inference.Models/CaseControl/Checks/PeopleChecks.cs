using Inference.Models.Tables;
using Inference.Results;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>What to know of an analysis person by person: blank reports, separation, too few cases, and what validation shows.</summary>
internal static class PeopleChecks
{
    private const int FewestCasesForEach = 5;
    private const double Unlikely = 0.01;

    public static IEnumerable<Finding?> Of(ExposureFit fit) => fit.Data.People is not { } people
        ? []
        : [BlankReports(fit.Data, people), Separation(fit), FewCases(fit, people), .. UnequalAccuracy(fit)];

    /// <summary>Refuses an accuracy of exactly 1 that a validated person disproves, as no draw could then be made.</summary>
    public static void CheckPossible(Exposure data, AccuracyPriors priors)
    {
        (string Name, Accuracy Prior, (int Correct, int Total) Found)[] parts =
        [
            ("controls' sensitivity", priors.Sensitivity, data.Controls.TrulyExposed),
            ("controls' specificity", priors.Specificity, data.Controls.TrulyUnexposed),
            ("cases' sensitivity", priors.CaseSensitivity ?? priors.Sensitivity, data.Cases.TrulyExposed),
            ("cases' specificity", priors.CaseSpecificity ?? priors.Specificity, data.Cases.TrulyUnexposed),
        ];
        foreach ((string name, Accuracy prior, (int correct, int total)) in parts)
        {
            Require.That(
                prior.Range.Lower < 1 || correct == total,
                Invariant($"The {name} is fixed at 1, but for '{data.Name}' only {correct} of {total} validated reports bear that out. ")
                + "Give a range.");
        }
    }

    private static Finding? BlankReports(Exposure data, MatchedPeople people) => (data.Cases.Blank + data.Controls.Blank) switch
    {
        0 => null,
        var blank => Found.Input(
            "blank-reports",
            Invariant($"{blank} of the reports {(blank == 1 ? "is" : "are")} blank. The analyses as reported leave those people out")
            + (people.Reported.Length < data.Sets ? Invariant($", which leaves {people.Reported.Length} of the {data.Sets} sets") : "")
            + ". The corrected one counts them, on the assumption that a blank says nothing about a person's exposure."),
    };

    private static Finding? Separation(ExposureFit fit)
    {
        static bool IsEndless(IntervalEstimate found) => double.IsNaN(found.Lower) && !double.IsNaN(found.Estimate);
        string[] names = [.. fit.Covariates.Where(each => IsEndless(each.ConditionalLogistic)).Select(each => each.Name)];
        if (names.Length == 0)
        {
            return null;
        }

        bool leavesNothing = double.IsNaN(fit.ConditionalLogistic.Estimate);
        string subject = (fit.Regression!.SeparateTogether, names.Length) switch
        {
            (true, _) => $"together, {Names.List([.. IsEndless(fit.ConditionalLogistic) ? names.Prepend(fit.Name) : names])} separate",
            (_, 1) => $"the covariate {Names.List(names)} separates",
            _ => $"each of the covariates {Names.List(names)} separates",
        };
        return Found.Model(
            "separation",
            $"{subject} cases from controls: every set that differs points the same way. "
            + "Conditional logistic regression gives 0 or infinity there, with no interval, "
            + "and the prior sets the far limit of the Bayesian estimates."
            + (leavesNothing ? " That leaves nothing from which to estimate the exposure's odds ratio, so do not rely on any." : ""),
            "Check that it is not a result of being a case. Leave it out, or join rare levels.").About(names).Grave(leavesNothing);
    }

    private static Finding? FewCases(ExposureFit fit, MatchedPeople people)
    {
        int cases = people.Reported.Sum(set => Math.Min(set.Count(person => person.IsCase), set.Count(person => !person.IsCase)));
        return fit.Covariates.Count == 0 || cases >= FewestCasesForEach * (fit.Covariates.Count + 1) ? null : Found.Model(
            "few-cases",
            Invariant($"{fit.Covariates.Count + 1} odds ratios are estimated from {cases} matched cases, ")
            + Invariant($"fewer than {FewestCasesForEach} for each, ")
            + "so they tend to lie too far from 1.",
            "Adjust for fewer covariates.");
    }

    private static IEnumerable<Finding> UnequalAccuracy(ExposureFit fit)
    {
        (GroupCounts cases, GroupCounts controls) = (fit.Data.Cases, fit.Data.Controls);
        (string Name, bool IsShared, (int Correct, int Total) Cases, (int Correct, int Total) Controls)[] parts =
        [
            ("Sensitivity", fit.Grid is [{ CaseSensitivityPrior: null }, ..], cases.TrulyExposed, controls.TrulyExposed),
            ("Specificity", fit.Grid is [{ CaseSpecificityPrior: null }, ..], cases.TrulyUnexposed, controls.TrulyUnexposed),
        ];
        return parts.Where(part => part.IsShared && Fisher(part.Cases, part.Controls) < Unlikely).Select(part => Found.Model(
            "unequal-accuracy",
            Invariant($"the fit takes cases and controls to share a {part.Name.ToLowerInvariant()}, but among the validated it is ")
            + Invariant($"{part.Cases.Correct}/{part.Cases.Total} for cases and {part.Controls.Correct}/{part.Controls.Total} ")
            + "for controls.")
            .Advising(
                $"--case-{part.Name.ToLowerInvariant()}", $"CaseControlOptions.Case{part.Name}",
                how => $"Give the cases their own with {how}."));
    }

    /// <summary>Twice the lesser tail of Fisher's exact test.</summary>
    private static double Fisher((int Correct, int Total) a, (int Correct, int Total) b)
    {
        if (a.Total == 0 || b.Total == 0)
        {
            return 1;
        }

        int all = a.Total + b.Total, correct = a.Correct + b.Correct;
        double Tail(int from, int to) =>
            Enumerable.Range(from, to - from + 1).Sum(k => Math.Exp(Hypergeometric.PMFLn(all, correct, a.Total, k)));
        return 2 * Math.Min(Tail(Math.Max(0, correct - b.Total), a.Correct), Tail(a.Correct, Math.Min(a.Total, correct)));
    }
}
