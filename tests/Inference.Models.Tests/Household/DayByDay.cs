using Inference.Models.Household;

namespace Inference.Models.Tests.Household;

/// <summary>An episode with all of its days.</summary>
internal readonly record struct Dated(string Person, int Start, int End, int Immunity);

/// <summary>The likelihood of one household written out for every person and day, with nothing collapsed or shared with the fit.</summary>
internal sealed class DayByDay
{
    private readonly HouseholdOptions options;
    private readonly HouseholdParameters truth;
    private readonly Participant[] people;
    private readonly HouseholdTests tests;
    private readonly bool hhbayes;

    /// <summary>Takes the parameters from the options' simulation. Curves are the fit's defaults, and seasons are series by role.</summary>
    public DayByDay(HouseholdTests tests, string household, HouseholdOptions options)
    {
        (this.tests, this.options, truth) = (tests, options, options.Simulation.Parameters);
        people = [.. tests.Participants.Where(person => person.Household == household)];
        hhbayes = options.Fit.Convention == HouseholdConvention.Hhbayes;
    }

    public double LogLikelihood(IReadOnlyList<Dated> episodes)
    {
        double log = 0;
        foreach (Participant person in people)
        {
            Dated[] own = [.. episodes.Where(episode => episode.Person == person.Id)];
            for (int day = hhbayes ? 1 : person.Days[0] + 1; day <= (hhbayes ? tests.Days : person.Days[^1]); day++)
            {
                int earlier = own.Count(episode => episode.Start < day);
                bool infected = own.Any(episode => episode.Start == day);
                bool atRisk = !own.Any(episode => episode.Start < day && day <= episode.End + episode.Immunity)
                    && !(earlier >= options.MaxInfections) && !(hhbayes && earlier > 0 && earlier == own.Length);
                double hazard = atRisk ? Shares(person.Id, day, episodes).Sum(share => share.Hazard) : 0;
                log += infected ? Math.Log(1 - Math.Exp(-hazard)) : -hazard;
            }
        }

        return log;
    }

    /// <summary>The hazard for a person from the community (null) and from each infectious housemate.</summary>
    public IEnumerable<(string? Source, double Hazard)> Shares(string id, int day, IReadOnlyList<Dated> episodes)
    {
        Participant target = people.Single(person => person.Id == id);
        double susceptibility = truth.PhiOf(target.Role) * Effect(target, truth.BetaSusc);
        yield return (null, susceptibility * truth.Alpha * (options.Seasonality?[target.Role][day - 1] ?? 1));
        foreach (Dated episode in episodes.Where(other => other.Person != id && other.Start + (hhbayes ? 0 : 1) <= day && day <= other.End))
        {
            Participant source = people.Single(person => person.Id == episode.Person);
            double contact = options.ContactMatrix?[Array.IndexOf(people, target)][Array.IndexOf(people, source)]
                ?? options.RoleMixing?.GetValueOrDefault(target.Role)?.GetValueOrDefault(source.Role, 1) ?? 1;
            yield return (source.Id, susceptibility * Math.Pow(people.Length, -options.Delta) * contact * truth.KappaOf(source.Role)
                * Effect(source, truth.BetaInf) * (truth.Beta1 + (truth.Beta2 * F(source, day, day - episode.Start))));
        }
    }

    private double Effect(Participant person, IReadOnlyDictionary<string, double>? effects) =>
        Math.Exp(
            tests.Covariates.Zip(person.Covariates)
                .Sum(pair => (effects?.GetValueOrDefault(pair.First) ?? 0) * Studies.Number(pair.Second)));

    private double F(Participant source, int day, int age)
    {
        double Gamma(int days) => Math.Pow(days, truth.GenShape - 1) * Math.Exp(-truth.GenRate * days);
        int test = Array.IndexOf(source.Days, day);
        double? measured = test < 0 || double.IsNaN(source.Values[test]) ? null : source.Values[test];
        return (options.Infectiousness, tests.Scale) switch
        {
            (Infectiousness.Constant, _) => 1,
            (Infectiousness.Generation, _) => Gamma(hhbayes ? age + 1 : age) / Enumerable.Range(1, hhbayes ? tests.Days : 365).Sum(Gamma),
            (_, ViralScale.Ct) => 1 / (1 + Math.Exp(
                ((measured ?? (33 + (age <= 5 ? 1.5 * (5 - age) : 1.2 * (age - 5)))) - (truth.VlMidpoint ?? 40)) / (truth.VlSlope ?? 2))),
            _ => Math.Pow(Math.Max(0, measured ?? Math.Log10(2e5 / (Math.Exp(-2.8 * (age - 4)) + Math.Exp(age - 4)))) / (truth.VlMidpoint
                ?? 3), truth.VlSlope ?? 2.5),
        };
    }
}
