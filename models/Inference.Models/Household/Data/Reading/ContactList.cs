using Inference.Models.Tables;

namespace Inference.Models.Household;

/// <summary>Reads a table that may say no more than who is an index case, who is a contact, and their results.</summary>
internal static class ContactList
{
    private const string IndexId = "index_id";

    public static HouseholdTests Read(Table table, HouseholdColumns names)
    {
        names = names with { Index = names.Index ?? table.Find([.. Wanted.Index.Standard, .. Wanted.Index.Usual, IndexId])?.Name };
        Column? index = names.Index is null ? null : table.Find(names.Index);
        bool hasHouseholds =
            names.Household is not null || table.Find([.. Wanted.Household.Standard, .. Wanted.Household.Usual]) is not null;
        bool listsContacts = index is not null && (!hasHouseholds || index == table.Find(IndexId)) && index.Identifiers().Levels.Count > 2;
        names = listsContacts ? names with { Household = index!.Name, Index = null } : names;
        var reader = new TestsReader(table, [], new() { Fit = new() { Columns = names } }, needsTimes: false);
        HouseholdTests tests = reader.Read();
        bool hasTimes = reader.Rows.Dates is not null || reader.Rows.Days is not null;
        Require.That(
            index is not null || names.Index is not null || (hasTimes && tests.Participants.Any(person => person.Positive[0])),
            $"{table.Name} has no {Columns.Infected}, no mark of the index cases, and no positive first test to tell them by. "
            + "Give a table of infections, or name the mark with --index COLUMN.");
        if (!listsContacts)
        {
            return tests;
        }

        Participant Case(Participant contact) => new()
        {
            Household = contact.Household,
            Id = "",
            Role = contact.Role,
            Covariates = [],
            IsIndex = true,
            Days = [1],
            Positive = [true],
            Values = null,
            EpisodeIds = null,
        };
        return new(
            [.. tests.Participants.DistinctBy(person => person.Household).Select(Case), .. tests.Participants], reader.Calendar, [], null)
        {
            Findings = tests.Findings,
        };
    }
}
