using Inference.Results;

namespace Inference.Models.Household;

/// <summary>
/// Averages each source's share of each infection over values of the parameters. A fit does not store its thousands of unknown days,
/// so they are drawn again here, by the same Gibbs updates, given each value in turn.
/// </summary>
internal sealed class ChainTracer
{
    /// <summary>How many values of the parameters are enough: a link's Monte Carlo error is then below 0.016.</summary>
    public const int Rounds = 1000;

    private const int FirstSweeps = 50, RoundsPerKeptDays = 5;

    // Given the parameters, a household's few days forget their last values within a sweep or two.
    private const int SweepsBetween = 3;

    private readonly PreparedStudy study;
    private readonly Hazards hazards;
    private readonly DaySampler sampler;
    private readonly RandomStream random;
    private readonly bool hasUnknownDays;

    // By episode: the summed shares of each member and then the community, and how often each day came up.
    private readonly double[][] shares;
    private readonly int[][] starts;
    private readonly int[][] ends;
    private readonly Tally tally;
    private readonly RandomStream sources;
    private readonly List<int[]> drawnDays = [];
    private int rounds;

    public ChainTracer(PreparedStudy study, long seed)
    {
        this.study = study;
        hazards = new(study);
        sampler = new(study, hazards);
        random = new(seed, purpose: "household links");
        (tally, sources) = (new(study), new(seed, purpose: "household sources"));
        hasUnknownDays = study.Episodes.Any(episode => episode.Start.IsUnknown || episode.End.IsUnknown);
        shares = [.. study.Homes.SelectMany(home => home.Episodes.Select(_ => new double[home.Members.Length + 1]))];
        starts = Array.ConvertAll(study.Episodes, episode => new int[episode.Start.Count]);
        ends = Array.ConvertAll(study.Episodes, episode => new int[episode.End.Count]);
    }

    /// <summary>Where to put the headline figures of each round, if they are wanted.</summary>
    public List<double[]>? Figures { get; init; }

    public static TransmissionChains AtKnownParameters(PreparedStudy study, HouseholdParameters known, long seed)
    {
        OptionsCheck.CheckParameters(known);
        string reference = study.Roles[0];
        Require.That(
            known.PhiOf(reference) > 0 && known.KappaOf(reference) > 0,
            $"phi and kappa must be above 0 for the reference role, \"{reference}\". Choose another with fit.reference_role.");
        CheckEffects(ParameterSet.BetaSusc, study.Targets.Names, known.BetaSusc);
        CheckEffects(ParameterSet.BetaInf, study.Sources.Names, known.BetaInf);
        double[] values = study.Parameters.ValuesOf(known);
        double[] alpha = [.. study.Roles.Select(role => known.AlphaOf(role) * known.PhiOf(reference))];
        IEnumerable<string> settings =
            study.Parameters.Names.Zip(values, (name, value) => FormattableString.Invariant($"{name} {value:G4}"));
        study.Findings.Add(Found.Model("known-parameters", $"The parameters taken as known are {string.Join(", ", settings)}.").AsNote());
        var tracer = new ChainTracer(study, seed);
        for (int round = 0; round < (tracer.hasUnknownDays ? Rounds : 1); round++)
        {
            tracer.Add(values, alpha);
        }

        return tracer.Result();
    }

    public void Add(ReadOnlySpan<double> parameters, double[]? alphaByRole = null)
    {
        hazards.SetParameters(parameters, alphaByRole);
        for (int sweep = 0; hasUnknownDays && sweep < (rounds == 0 ? FirstSweeps : SweepsBetween); sweep++)
        {
            sampler.Sweep(random);
        }

        if (rounds++ % RoundsPerKeptDays == 0 && Figures is null)
        {
            drawnDays.Add([.. hazards.Days.Start.Select(study.Calendar.Shown).Order()]);
        }

        foreach (Home home in study.Homes)
        {
            foreach (Episode episode in home.Episodes)
            {
                starts[episode.Index][hazards.Days.Start[episode.Index] - episode.Start.First]++;
                ends[episode.Index][hazards.Days.End[episode.Index] - episode.End.First]++;
                if (episode.Before is not null)
                {
                    AddShares(home, episode);
                }
            }

            if (Figures is not null)
            {
                AddContacts(home);
            }
        }

        Figures?.Add(tally.Close());
    }

    public TransmissionChains Result()
    {
        List<TransmissionLink> links = [];
        List<Infection> infections = [];
        foreach (Home home in study.Homes)
        {
            links.AddRange(home.Episodes.SelectMany(episode => Links(home, episode)));
            infections.AddRange(home.Members.SelectMany(member => Infections(home, member)));
        }

        return new(links, new InfectionTable(infections, hasInfectors: false, study.Calendar.Start), study) { DrawnDays = drawnDays };
    }

    private static void CheckEffects(string name, List<string> terms, IReadOnlyDictionary<string, double>? effects)
    {
        IEnumerable<string> given = effects?.Keys ?? [];
        if (terms.Except(given).Concat(given.Except(terms)).FirstOrDefault() is { } unmatched)
        {
            throw new InputException(terms.Contains(unmatched)
                ? $"The known parameters have no {name} for \"{unmatched}\". Give it a value, or leave the covariate out."
                : $"The known parameters have a {name} for \"{unmatched}\", which is not among the covariates of that side. "
                    + "Name its column.");
        }
    }

    private void AddShares(Home home, Episode episode)
    {
        Member target = episode.Member;
        int day = hazards.Days.Start[episode.Index];
        double hazard = hazards.On(home, target, day);
        if (!(hazard > 0))
        {
            throw new InputException(
                $"With these parameters, nothing can have infected {target.Person.Name} on {study.Calendar.Name(day)}.");
        }

        double scale = hazards.Susceptibility(target) / hazard;
        tally.AddInfection(target, episode.Before!.Previous is null, 1 - (scale * hazards.Community(target, day)), sources);
        shares[episode.Index][^1] += scale * hazards.Community(target, day);
        foreach (Episode source in home.Episodes)
        {
            shares[episode.Index][source.Member.Slot] += scale * hazards.From(home, source, target, day);
        }
    }

    private void AddContacts(Home home)
    {
        int[] starts = hazards.Days.Start;
        int opened = home.Episodes.Count == 0 ? 0 : home.Episodes.Min(episode => starts[episode.Index]);
        bool[] isFirst = new bool[home.Members.Length];
        home.Episodes.ForEach(episode => isFirst[episode.Member.Slot] |= starts[episode.Index] == opened);
        foreach (Episode index in home.Episodes.Where(
            each => each.Before?.Previous is null && tally.IsIndex(each.Member.Person, isFirst[each.Member.Slot])))
        {
            foreach (Member contact in home.Members.Where(member => !isFirst[member.Slot]))
            {
                DayRange exposed = hazards.Infectious(index).Within(new(contact.Person.Days[0] + 1, contact.Person.Days[^1]));
                tally.AddContact(
                    contact, hazards.Susceptibility(contact) * exposed.Days.Sum(day => hazards.From(home, index, contact, day)));
            }
        }
    }

    private IEnumerable<TransmissionLink> Links(Home home, Episode episode) => shares[episode.Index].Index()
        .Where(share => share.Item > 0)
        .OrderByDescending(share => share.Item)
        .Select(share => new TransmissionLink
        {
            Household = episode.Member.Person.Household,
            Target = episode.Member.Person.Id,
            Day = Median(episode.Start, starts[episode.Index]),
            Source = home.Members.ElementAtOrDefault(share.Index)?.Person.Id,
            Probability = Math.Min(1, share.Item / rounds),
        });

    private IEnumerable<Infection> Infections(Home home, Member member)
    {
        Infection person = study.Uninfected(member.Person);
        return home.Episodes.Where(episode => episode.Member.Slot == member.Slot)
            .Select(episode => person with
            {
                InfectionDay = Median(episode.Start, starts[episode.Index]),
                InfectiousEnd = Median(episode.End, ends[episode.Index]),
            })
            .DefaultIfEmpty(person);
    }

    private int Median(DayRange range, int[] counts)
    {
        int seen = 0;
        return study.Calendar.Shown(range.First + Array.FindIndex(counts, count => 2 * (seen += count) >= rounds));
    }
}
