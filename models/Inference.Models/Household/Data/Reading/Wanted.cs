namespace Inference.Models.Household;

/// <summary>One thing that a table must or may tell, and the names that studies give its column.</summary>
/// <param name="What">In words.</param>
/// <param name="Flag">The tool's flag that names it.</param>
/// <param name="Standard">Our own names.</param>
/// <param name="Usual">Names that can hardly mean anything else, and are taken with a note.</param>
/// <param name="Hints">Parts of names that may mean it, and are only suggested.</param>
internal sealed record Wanted(string What, string Flag, string[] Standard, string[] Usual, string[] Hints)
{
    public static Wanted Household { get; } = new(
        "the household",
        "--household",
        [Columns.Household],
        ["household_id", "household", "hh", "house_id", "home_id", "family_id", "fam_id", "household_number", "household_no", "hh_no",
            "hid"],
        ["house", "hh", "fam", "home", "cluster"]);

    public static Wanted Person { get; } = new(
        "the person",
        "--person",
        [Columns.Person],
        ["person", "participant_id", "participant", "individual_id", "ind_id", "indiv_id", "subject_id", "member_id", "patient_id", "pid",
            "member", "member_no", "member_number"],
        ["member", "person", "indiv", "particip", "subj", "contact"]);

    public static Wanted Time { get; } = new(
        "the date or day of the test",
        "--time",
        [Columns.Date, Columns.Day],
        ["test_date", "swab_date", "sample_date", "collection_date", "specimen_date", "visit_date", "study_day", "test_day", "day"],
        ["date", "day", "time"]);

    public static Wanted Visit { get; } =
        new("the visit", "--visit", ["visit"], ["visit_number", "visit_no", "visit_id", "round", "wave"], ["visit", "round", "wave"]);

    public static Wanted Result { get; } = new(
        "the result",
        "--result",
        [Columns.Result],
        ["result", "pcr_result", "swab_result", "positive", "is_positive", "pcr_positive", "pcr_pos", "test_positive", "detected"],
        ["result", "pcr", "pos", "test", "infect", "swab"]);

    public static Wanted Role { get; } =
        new("the role", "--role", [Columns.Role], ["age_group", "age_band", "age_category", "age_cat"], []);

    public static Wanted Age { get; } = new("the age", "--age", ["age"], ["age_years", "age_in_years"], ["age"]);

    public static Wanted Index { get; } = new(
        "the index case", "--index", [Columns.Index], ["index_case", "is_index_case", "index"], ["index", "primary", "case", "contact"]);
}
