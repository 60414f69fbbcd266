namespace Inference.Models.Household;

/// <summary>The names of the columns in the tables of tests and of infections.</summary>
internal static class Columns
{
    public const string Household = "hh_id";
    public const string Person = "person_id";
    public const string Role = "role";
    public const string Date = "date";
    public const string Day = "day_index";
    public const string Result = "test_result";
    public const string Viral = "pcr_sample";
    public const string Episode = "episode_id";
    public const string Index = "is_index";
    public const string Cases = "cases";
    public const string Infected = "infection_time";
    public const string InfectiousEnd = "infectious_end";
    public const string Resolved = "resolved_time";
    public const string Infector = "infector_id";
    public const string Susceptible = "susceptible_at_start";

    public static IReadOnlyList<string> All { get; } =
        [Household, Person, Role, Date, Day, Result, Viral, Episode, Infected, InfectiousEnd, Resolved, Infector, Susceptible];
}
