using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.CaseControl;

/// <summary>Reads each exposure with its covariates, whatever the table's layout, and chooses between counts and people.</summary>
internal sealed class ExposureReader
{
    private const int MostTerms = 100;

    private readonly SetRoster _roster;
    private readonly Variable[] _exposures, _categories;
    private readonly List<Covariate> _covariates;
    private readonly Dictionary<Column, string> _exposedValues = [];
    private readonly Dictionary<Column, Variable> _truths = [];
    private readonly List<Finding> _findings;
    private readonly Answers _answers;
    private readonly bool _keepsBlanks;

    public ExposureReader(SetRoster roster, Func<string, Variable> find, PairColumns columns, List<Finding> findings)
    {
        (_roster, _findings, _answers, _keepsBlanks) = (roster, findings, new Answers(findings), columns.KeepBlankReports);
        (_exposures, _categories) = ([.. columns.Exposures.Select(find)], [.. columns.Categories.Select(find)]);
        foreach ((string exposure, string name) in columns.TrueExposures)
        {
            Require.That(
                _exposures.Any(find(exposure).IsSameAs) && _truths.TryAdd(find(exposure).Columns[0], find(name)),
                $"The true exposure for {SafeText.Quote(exposure)} is given twice, or that column is not one of the exposures.");
            Require.That(
                !_exposures.Concat(columns.Covariates.Select(find)).Concat(_categories).Any(find(name).IsSameAs),
                $"The column {SafeText.Quote(name)} is a true exposure, so it cannot also be a reported exposure or a covariate.");
        }

        foreach ((string name, string value) in columns.ExposedValues)
        {
            Require.That(
                _exposures.Concat(_truths.Values).Any(find(name).IsSameAs) && _exposedValues.TryAdd(find(name).Columns[0], value),
                $"The exposed value for {SafeText.Quote(name)} is given twice, or that column is not one of the exposures.");
        }

        // An exposure that is named as a category is read by its levels. It adjusts the others only if it is named as a covariate too.
        _covariates = [.. columns.Covariates.Select(find).Concat(_categories.Where(each => !_exposures.Any(each.IsSameAs)))
            .DistinctBy(each => each.Columns[0]).Select(each => Covariate.Read(each, _categories.Any(each.IsSameAs), findings))
            .OfType<Covariate>()];
    }

    public IReadOnlyList<Exposure> Read()
    {
        Exposure[] exposures = [.. _exposures.SelectMany(Read)];
        Finding[] shared = [.. _roster.Table.Findings, .. _roster.Findings, .. _findings];
        return Array.ConvertAll(exposures, each => each with { ReadingFindings = [.. shared, .. each.ReadingFindings] });
    }

    // Two values are a yes and a no in some coding, with or without a code for "unknown". A stray value among 0s and 1s is a slip.
    private static bool IsGraded(Variable variable)
    {
        double[] known = variable.IsNumeric ? Array.FindAll(variable.Read(column => column.Numbers()), double.IsFinite) : [];
        return known.Where(value => !Covariate.IsUnknownCode(value)).Distinct().Count() > 2
            && known.Count(value => value is not (0 or 1)) > Math.Max(1, known.Length / 100);
    }

    private IEnumerable<Exposure> Read(Variable variable)
    {
        Covariate[] covariates = [.. _covariates.Where(each => !each.Source.IsSameAs(variable))];
        string? yes = _exposedValues.GetValueOrDefault(variable.Columns[0]);
        Variable? validated = _truths.GetValueOrDefault(variable.Columns[0]);
        bool byLevel = _categories.Any(variable.IsSameAs) && !variable.IsYesNo;
        if (yes is not null || !(byLevel || IsGraded(variable)))
        {
            double[] reports = Answers.AsNumbers(_answers.IsExposed(variable, yes));
            bool?[]? truths = validated is null ? null : Truths(validated, variable, yes);
            return covariates.Length > 0 || truths is not null || _roster.HasSeveralCases || _keepsBlanks
                ? [FromPeople(variable.Name, reports, covariates, truths, isGraded: false)]
                : [FromCounts(variable.Name, reports)];
        }

        Require.That(
            validated is null,
            $"{variable.Place} is graded, but a true exposure is yes or no. Say which values count as exposed with --exposed.");
        return byLevel
            ? ByLevel(variable, covariates)
            : [FromPeople(variable.Name, Covariate.Numbers(variable, _findings), covariates, null, isGraded: true)];
    }

    // A validated exposure is coded as the reported one is, unless it has its own exposed value or holds other values.
    private bool?[] Truths(Variable validated, Variable reported, string? yes)
    {
        bool sharesCoding = !validated.Categories().Levels.Except(reported.Categories().Levels, StringComparer.OrdinalIgnoreCase).Any();
        string? own = _exposedValues.GetValueOrDefault(validated.Columns[0]);
        bool?[] truths = _answers.IsExposed(validated, own ?? (sharesCoding ? yes : null), mustOccur: own is not null);
        return Array.Exists(truths, truth => truth is not null)
            ? truths
            : throw new InputException($"{validated.Place} is blank in every row. Give the true exposure of those who were validated.");
    }

    /// <summary>Each level against the first, with the other levels as covariates, so that all come from one regression.</summary>
    private IEnumerable<Exposure> ByLevel(Variable variable, Covariate[] covariates)
    {
        (string[] levels, int[] codes) = variable.Categories();
        Require.That(levels.Length > 1, $"{variable.Place} holds only one value, so there is nothing to compare.");
        double[] values = Covariate.AsCategory(variable, levels, codes).Values;
        double[] Is(int level) => Array.ConvertAll(values, value => double.IsNaN(value) ? value : Convert.ToDouble(value == level));
        string NameOf(int level) => $"{variable.Name}[{levels[level]}]";
        int[] compared = [.. Enumerable.Range(1, levels.Length - 1)];
        return compared.Select(level =>
        {
            IEnumerable<Covariate> others = compared.Where(other => other != level)
                .Select(other => new Covariate(variable with { Name = NameOf(other) }, Is(other)) { ExposureReference = levels[0] });
            Exposure exposure = FromPeople(NameOf(level), Is(level), [.. others, .. covariates], null, isGraded: true);
            return exposure with { Reference = levels[0], LevelOf = variable.Name };
        });
    }

    private Exposure FromCounts(string name, double[] reports)
    {
        Person[] Answered(int[] set) =>
            [.. set.Select(k => new Person(_roster.IsCase[k], reports[k], null, [])).Where(person => person.HasReport)];
        Person[][] whole = [.. _roster.Sets.Select(Answered).Where(MatchedPeople.CanCompare)];
        return new Exposure(name, MatchedCounts.Of(whole))
        {
            PeopleLeftOut = reports.Count(double.IsNaN),
            SetsLeftOut = _roster.Sets.Length - whole.Length,
        };
    }

    private Exposure FromPeople(string name, double[] reports, Covariate[] covariates, bool?[]? truths, bool isGraded)
    {
        bool IsUsable(int k) => !(isGraded && double.IsNaN(reports[k]));
        bool IsComplete(int k) => Array.TrueForAll(covariates, covariate => !double.IsNaN(covariate.Values[k]));
        int[][] sets = [.. _roster.Sets.Select(set => Array.FindAll(set, k => IsUsable(k) && IsComplete(k)))
            .Where(set => Array.Exists(set, k => _roster.IsCase[k]) && Array.Exists(set, k => !_roster.IsCase[k]))];
        int[] usable = [.. Enumerable.Range(0, reports.Length).Where(IsUsable)];
        string[] blank = [.. covariates.Where(each => usable.Any(k => double.IsNaN(each.Values[k]))).Select(each => each.Source.Name)];
        string none = $"{SafeText.Quote(name)} has no matched set with a case and a control, so there is nothing to analyse."
            + (blank.Length > 0 ? $" People with a blank in {Answers.List(blank)} were left out." : "");
        Require.That(sets.Length > 0, none);

        (CovariateTerm Term, Func<int, double> Value)[] terms = [.. covariates.SelectMany(each => each.Terms(sets.SelectMany(set => set)))];
        Require.That(terms.Length <= MostTerms, terms.Length, "The number of covariates, with each level of a category,", "at most 100");
        if (terms.CountBy(each => each.Term.Name).FirstOrDefault(use => use.Value > 1).Key is { } twice)
        {
            throw new InputException($"Two covariates would both be called {SafeText.Quote(twice)}. Rename one column.");
        }

        Person PersonAt(int k) => new(_roster.IsCase[k], reports[k], truths?[k], Array.ConvertAll(terms, each => each.Value(k)));
        var people =
            MatchedPeople.Standardised(sets.Select(set => Array.ConvertAll(set, PersonAt)), [.. terms.Select(each => each.Term)], isGraded);
        Require.That(people.Reported.Length > 0, none);
        (people, List<Finding> findings) = TermScreen.Apply(people, name);
        return new Exposure(name, people)
        {
            PeopleLeftOut = reports.Length - usable.Count(IsComplete),
            PeopleWithBlankCovariate = usable.Count(k => !IsComplete(k)),
            BlankCovariates = blank,
            SetsLeftOut = _roster.Sets.Length - sets.Length,
            ReadingFindings = findings,
        };
    }
}
