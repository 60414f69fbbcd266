namespace Inference.Models.Household;

/// <summary>Whether households joined the study because one member was ill, and who those index cases are.</summary>
internal sealed class Recruitment
{
    // In a cohort, only a few households happen to have a case on the day that they join.
    private const double LeastShare = 0.5;

    public Recruitment(HouseholdTests tests)
    {
        IsMarked = tests.Participants.Any(person => person.IsIndex);
        WithCase = tests.Participants.Where(IsIndex).DistinctBy(person => person.Household).Count();
        IsThroughCases = IsMarked || WithCase > LeastShare * tests.Households.Count;
    }

    /// <summary>Whether a column marks the index cases.</summary>
    public bool IsMarked { get; }

    /// <summary>The households that have an index case.</summary>
    public int WithCase { get; }

    public bool IsThroughCases { get; }

    /// <summary>Whether someone entered the study as a case, and so has no place in an attack rate.</summary>
    public static bool EnteredInfected(Participant person) => person.IsIndex || person.Positive[0];

    /// <summary>Those marked, or else those whose first test is positive.</summary>
    public bool IsIndex(Participant person) => IsMarked ? person.IsIndex : person.Positive[0];
}
