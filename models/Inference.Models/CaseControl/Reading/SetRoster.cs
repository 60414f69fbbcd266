using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>Who is in which set, and who is a case.</summary>
internal sealed class SetRoster
{
    // The divisor of a set with several cases must stay within the range of a double, and its cost grows as cases times people.
    private static readonly Limit CasesInSet = new(400, "cases in a set"), PeopleInSet = new(2000, "people in a set");

    public SetRoster(Table table, int[] setOf, bool[] isCase, Func<int, string> describe)
    {
        (Table, IsCase) = (table, isCase);
        Sets = [.. Enumerable.Range(0, setOf.Length).GroupBy(person => setOf[person]).OrderBy(set => set.Key).Select(set => set.ToArray())];
        int Cases(int[] set) => set.Count(person => isCase[person]);
        void Check(Limit limit, Func<int[], int> size)
        {
            if (Sets.MaxBy(size) is { } largest)
            {
                limit.Check(size(largest), describe(setOf[largest[0]]));
            }
        }

        int[][] several = Array.FindAll(Sets, set => Cases(set) > 1);
        HasSeveralCases = several.Length > 0;
        Check(CasesInSet, Cases);
        Check(HasSeveralCases ? PeopleInSet : Limits.ControlsInSet, set => HasSeveralCases ? set.Length : set.Length - Cases(set));
        Findings = HasSeveralCases ? [SeveralCases(several, describe(setOf[several[0][0]]))] : [];
    }

    public Table Table { get; }

    /// <summary>The people of each set.</summary>
    public int[][] Sets { get; }

    public bool[] IsCase { get; }

    public bool HasSeveralCases { get; }

    public IReadOnlyList<Finding> Findings { get; }

    // A coding that is the wrong way round turns the odds ratio upside down, and a mistyped set joins two.
    private Finding SeveralCases(int[][] several, string first)
    {
        string found = several.Length == 1
            ? $"{first} has several cases"
            : Invariant($"{first} has several cases, as have {several.Length - 1} more of the {Sets.Length} sets");
        if (Array.TrueForAll(Sets, set => set.Count(person => !IsCase[person]) <= 1))
        {
            return Found.Input("several-cases", $"{found}, and no set has more than one control.").Advising(
                "--case-value", "PeopleColumns.CaseValue",
                how => $"If cases and controls are swapped, say which value marks a case with {how}.");
        }

        Finding finding = Found.Input("several-cases", $"{found}.", "That is allowed for, but check that it is no slip in the table.");
        return 10 * several.Length < Sets.Length ? finding : finding.AsNote();
    }
}
