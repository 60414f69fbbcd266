using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Which later infections in a household count as secondary.</summary>
public enum SecondaryGeneration
{
    /// <summary>Those that an index case of the household caused.</summary>
    StrictSecondary,

    /// <summary>All of them.</summary>
    AllSubsequent,
}

/// <summary>How households are combined into one secondary attack rate.</summary>
public enum SecondaryPooling
{
    /// <summary>Each household counts alike.</summary>
    MeanOfHouseholds,

    /// <summary>Each person counts alike.</summary>
    Pooled,
}

/// <summary>How the secondary attack rate is counted.</summary>
public sealed record AttackRateOptions
{
    /// <summary>Which later infections count.</summary>
    public SecondaryGeneration Generation { get; init; }

    /// <summary>How households are combined.</summary>
    public SecondaryPooling Pooling { get; init; }
}

/// <summary>Primary attack rates, reinfections and secondary attack rates, overall and by role.</summary>
public sealed class AttackRates
{
    private readonly List<Finding> findings = [];

    private AttackRates(InfectionTable infections, AttackRateOptions options, bool isOfContacts = false)
    {
        findings.AddRange(infections.Findings);
        Infection[][] people = [.. infections.Rows.GroupBy(row => (row.Household, row.Person)).Select(rows => rows.ToArray())];
        string[] roles = [.. people.Select(rows => rows[0].Role).Distinct().Order(StringComparer.Ordinal)];
        Infection[][] others = [.. people.Where(rows => !rows[0].IsIndex)];
        Primary = new(others);
        PrimaryByRole = roles.ToDictionary(role => role, role => new PrimaryAttackRate([.. others.Where(rows => rows[0].Role == role)]));
        Note(people.Length - others.Length, "Index cases, who count in no attack rate");

        Generation = infections.HasInfectors ? options.Generation : SecondaryGeneration.AllSubsequent;
        if (Generation != options.Generation)
        {
            findings.Add(Found.Input(
                "unknown-infectors",
                "The table has no infector_id, so the secondary attack rate counts every later infection, whoever caused it."));
        }

        List<(string Role, bool Secondary)[]> households = Contacts(people, infections.HasInfectors);
        SecondaryAttackRate Among(Func<string, bool> includes) => new(
            [.. households.Select(all => (all.Count(c => includes(c.Role) && c.Secondary), all.Count(c => includes(c.Role))))],
            options.Pooling,
            isOfContacts);
        Secondary = Among(_ => true);
        SecondaryByRole = roles.ToDictionary(role => role, role => Among(other => other == role));
        if (SecondaryByRole.Where(role => role.Value.Upper - role.Value.Lower == 0).Select(role => role.Key).ToArray() is [_, ..] alike)
        {
            findings.Add(Found.Model(
                "interval-without-width",
                $"Every household has the same secondary attack rate for {string.Join(", ", alike)}, so the interval there has "
                + "no width. That reflects few cases, not certainty.").AsNote());
        }

        if (Secondary.Rate is null)
        {
            findings.Add(Found.Input("no-secondary-rate", Primary.Infected == 0
                ? "The study has no infection, so there is no secondary attack rate."
                : "No index case had a susceptible housemate, so there is no secondary attack rate."));
        }
    }

    /// <summary>First infections and reinfections of everyone but those marked as index cases.</summary>
    public PrimaryAttackRate Primary { get; }

    /// <summary>First infections and reinfections by role.</summary>
    public IReadOnlyDictionary<string, PrimaryAttackRate> PrimaryByRole { get; }

    /// <summary>The secondary attack rate among all housemates of index cases.</summary>
    public SecondaryAttackRate Secondary { get; }

    /// <summary>The secondary attack rate by the role of the housemate.</summary>
    public IReadOnlyDictionary<string, SecondaryAttackRate> SecondaryByRole { get; }

    /// <summary>Which infections were counted as secondary: all later ones if infectors are not known.</summary>
    public SecondaryGeneration Generation { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Who was left out, and what may have come from outside the household.</summary>
    public IReadOnlyList<string> Notes => Findings.Notes();

    /// <summary>Reasons to read the rates with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Counts the rates in a table of infections.</summary>
    public static AttackRates From(InfectionTable infections, AttackRateOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(infections);
        return new(infections, options ?? new());
    }

    /// <summary>
    /// Counts the rates from who is an index case, who is a contact and their results alone, with no model. A contact with any positive
    /// test is a secondary case. Where no index cases are marked, they are those whose first test is positive.
    /// </summary>
    /// <exception cref="InputException">Nobody is an index case.</exception>
    public static AttackRates AmongContacts(HouseholdTests tests, SecondaryPooling pooling = SecondaryPooling.Pooled)
    {
        ArgumentNullException.ThrowIfNull(tests);
        var recruitment = new Recruitment(tests);
        Require.That(
            recruitment.WithCase > 0,
            "Nobody is marked as an index case, and nobody's first test is positive. Name the mark with --index.");
        Infection Row(Participant person) => new()
        {
            Household = person.Household,
            Person = person.Id,
            Role = person.Role,
            IsIndex = recruitment.IsIndex(person),
            InfectionDay = person.Positive.Contains(true) || person.KnownEpisodes?.Length > 0 ? 1 : null,
        };
        var rates = new AttackRates(
            new(tests.Participants.Select(Row), hasInfectors: false) { Findings = tests.Findings },
            new() { Generation = SecondaryGeneration.AllSubsequent, Pooling = pooling },
            isOfContacts: true);
        rates.Note(
            tests.Participants.Count(person => person.Days.Length > 1 && person.Positive[0] && !recruitment.IsIndex(person)),
            "Contacts who were already positive at their first test, and are counted as secondary cases");
        if (!recruitment.IsMarked)
        {
            rates.findings.Add(Found.Input("attack-rate-counts", "The index cases are taken to be those whose first test is positive.")
                .Advising("--index COLUMN", "HouseholdColumns.Index", how => $"If a column marks them, give {how}.")
                with
            { Severity = recruitment.IsThroughCases ? FindingSeverity.Note : FindingSeverity.Warning });
        }

        return rates;
    }

    /// <summary>
    /// The same from a table that need have no more than the household, the mark of an index case and the result. A table of contacts
    /// alone may give their index case's id in place of the first two.
    /// </summary>
    /// <exception cref="InputException">A column is missing.</exception>
    public static AttackRates AmongContacts(
        Table table, HouseholdColumns? columns = null, SecondaryPooling pooling = SecondaryPooling.Pooled)
    {
        ArgumentNullException.ThrowIfNull(table);
        return AmongContacts(ContactList.Read(table, columns ?? new()), pooling);
    }

    /// <summary>Writes the rates as CSV, with a row for each role and a last one, with a blank role, for everyone.</summary>
    public void Write(string path)
    {
        using var csv = CsvWriter.Create(
            path, "role", "n_people", "n_infected", "attack_rate", "n_reinfected", "n_reinfections", "reinfection_rate",
            "n_households", "sar", "sar_sd", "sar_se", "sar_lo", "sar_hi", "n_secondary", "n_suscept", "attack_rate_lo", "attack_rate_hi");
        foreach ((string role, PrimaryAttackRate first, SecondaryAttackRate later) in
            PrimaryByRole.Select(entry => (entry.Key, entry.Value, SecondaryByRole[entry.Key])).Append(("", Primary, Secondary)))
        {
            csv.WriteRow(
                role, first.People, first.Infected, first.Rate, first.Reinfected, first.Reinfections, first.ReinfectionRate,
                later.Households, later.Rate, later.Sd, later.StandardError, later.Lower, later.Upper, later.Cases, later.Susceptible,
                first.Lower, first.Upper);
        }
    }

    private static int? FirstDay(Infection[] rows) => rows.Min(row => row.InfectionDay);

    /// <summary>For each household with an infection, everyone but its index cases.</summary>
    private List<(string Role, bool Secondary)[]> Contacts(Infection[][] people, bool hasInfectors)
    {
        List<(string, bool)[]> households = [];
        int tied = 0, imported = 0, unmarked = 0;
        bool isMarked = people.Any(rows => rows[0].IsIndex);
        foreach (IGrouping<string, Infection[]> members in people.Where(rows => rows[0].SusceptibleAtStart)
            .GroupBy(rows => rows[0].Household))
        {
            int? first = members.Min(FirstDay);
            HashSet<string?> index =
                [.. members.Where(rows => isMarked ? rows[0].IsIndex : first is not null && FirstDay(rows) == first)
                    .Select(rows => rows[0].Person)];
            if (index.Count == 0)
            {
                unmarked += isMarked ? 1 : 0;
                continue;
            }

            bool Counts(Infection row) =>
                row.InfectionDay is not null && (Generation == SecondaryGeneration.AllSubsequent || index.Contains(row.Infector));
            households.Add([.. members.Where(rows => !index.Contains(rows[0].Person)).Select(rows => (rows[0].Role, rows.Any(Counts)))]);
            tied += index.Count > 1 ? 1 : 0;
            imported += members.Sum(rows => rows.Count(row => hasInfectors && row.InfectionDay > first && row.Infector is null));
        }

        if (imported > 0 && Generation == SecondaryGeneration.StrictSecondary && people.All(rows => rows.All(row => row.Infector is null)))
        {
            findings.Add(Found.Input(
                "unknown-infectors",
                "Every infector_id is blank, which means the community, so no infection is secondary.",
                "If infectors are unknown, count all subsequent infections instead."));
        }

        Note(people.Count(rows => !rows[0].SusceptibleAtStart), "People immune at entry, left out of the secondary attack rate");
        Note(unmarked, "Households with no index case, left out of the secondary attack rate");
        Note(tied, "Households with more than one index case");
        Note(imported, "Later infections with no infector in the household, so from the community");
        return households;
    }

    private void Note(int count, string what)
    {
        if (count > 0)
        {
            findings.Add(Found.Input("attack-rate-counts", Invariant($"{what}: {count}.")).AsNote());
        }
    }
}
