namespace Inference.Models.Household;

/// <summary>One person and their tests, in order of day, with at most one a day.</summary>
internal sealed class Participant
{
    public required string Household { get; init; }

    public required string Id { get; init; }

    public required string Role { get; init; }

    /// <summary>In the order of <see cref="HouseholdTests.Covariates"/>; empty where one is blank.</summary>
    public required string[] Covariates { get; init; }

    public required int[] Days { get; init; }

    public required bool[] Positive { get; init; }

    /// <summary>Log10 loads or Ct values, with NaN where none is known. Null if the study has none.</summary>
    public required double[]? Values { get; init; }

    /// <summary>Null if the study has no episode ids.</summary>
    public required int[]? EpisodeIds { get; init; }

    /// <summary>Whether the table marks them as the case through whom the household was recruited.</summary>
    public bool IsIndex { get; init; }

    /// <summary>The days of infection and the last infectious days, where the table has a row an episode in place of tests.</summary>
    public (int Start, int End)[]? KnownEpisodes { get; init; }

    public string Name => NameOf(Household, Id);

    public static string NameOf(string household, string id) => $"person {id} of household {household}";

    /// <summary>The value measured on a day, or NaN.</summary>
    public double ValueOn(int day) => Values is not null && Array.BinarySearch(Days, day) is >= 0 and int test ? Values[test] : double.NaN;
}
