using System.Collections;
using Inference.Models.Tables;

namespace Inference.Models.CaseControl;

/// <summary>A simulated study with a row for each person.</summary>
public sealed class SimulatedPeople
{
    private const string Set = "set", Case = "case", Reported = "exposure", Validated = "true_exposure";

    internal SimulatedPeople(Person[][] sets, string[] covariates)
    {
        Person[] all = [.. sets.SelectMany(set => set)];
        bool anyValidated = Array.Exists(all, person => person.Truth is not null);
        (string, IEnumerable)[] truths = anyValidated
            ? [(Validated, Answers.AsNumbers(Array.ConvertAll(all, person => person.Truth)))]
            : [];
        Table = Table.FromColumns(
        [
            (Set, sets.SelectMany((set, index) => set.Select(_ => index + 1)).ToArray()),
            (Case, Array.ConvertAll(all, person => person.IsCase ? 1 : 0)),
            (Reported, Array.ConvertAll(all, person => person.Report)),
            .. truths,
            .. covariates.Select((name, term) => (name, (IEnumerable)Array.ConvertAll(all, person => person.Z[term]))),
        ]);
        Columns = new PeopleColumns
        {
            Set = Set,
            Case = Case,
            Exposures = [Reported],
            Covariates = covariates,
            TrueExposures = truths.ToDictionary(_ => Reported, _ => Validated),
            KeepBlankReports = true,
        };
    }

    /// <summary>
    /// The columns <c>set</c>, <c>case</c>, <c>exposure</c>, <c>true_exposure</c> if anyone was validated, and the covariates.
    /// </summary>
    public Table Table { get; }

    /// <summary>What <see cref="CaseControlData.FromPeople"/> needs to read the table with all its covariates.</summary>
    public PeopleColumns Columns { get; }

    internal static IReadOnlyList<string> OwnColumns { get; } = [Set, Case, Reported, Validated];

    /// <summary>The data, ready to fit.</summary>
    public Exposure ToExposure() => CaseControlData.FromPeople(Table, Columns)[0];
}
