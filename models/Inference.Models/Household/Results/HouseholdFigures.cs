using MathNet.Numerics.Statistics;

namespace Inference.Models.Household;

/// <summary>A median with its 95% interval.</summary>
/// <param name="Estimate">The median.</param>
/// <param name="Lower">The 2.5% quantile.</param>
/// <param name="Upper">The 97.5% quantile.</param>
public sealed record HouseholdFigure(double Estimate, double Lower, double Upper)
{
    internal static HouseholdFigure Of(double[] draws) =>
        new(draws.Median(), draws.QuantileCustom(0.025, QuantileDefinition.R7), draws.QuantileCustom(0.975, QuantileDefinition.R7));
}

/// <summary>
/// What happened in the study, with intervals for what the tests leave open. People who entered as cases are in no rate, and a figure
/// with nobody to count is null.
/// </summary>
public sealed class HouseholdFigures
{
    internal HouseholdFigures(StudyFrame study, Func<string, double[]> drawsOf)
    {
        var tally = new Tally(study);
        HouseholdFigure? Of(int figure) => tally.Exists(figure) ? HouseholdFigure.Of(drawsOf(tally.Names[figure])) : null;
        Infections = Of(0)!;
        (FromHousemates, AttackRate) = (Infections.Upper > 0 ? Of(1) : null, Of(2));
        SecondaryAttackRate = Of(3) is { Upper: > 0 } secondary ? secondary : null;
        PeopleByRole = study.Roles.Zip(tally.AtRisk).ToDictionary();
        AttackRateByRole = study.Roles.Index().Where(role => tally.AtRisk[role.Index] > 0)
            .ToDictionary(role => role.Item, role => Of(Tally.Headlines + role.Index) ?? AttackRate!);
        if (study is PreparedStudy seen && AttackRate is not null)
        {
            // The infections seen are known, so the interval is for the chance of infection, from how households differ.
            HashSet<Participant> infected = [.. seen.Episodes.Select(episode => episode.Member.Person)];
            var rates = AttackRates.From(new(
                study.Tests.Participants.Where(Tally.IsFollowed)
                    .Select(person => study.Uninfected(person) with { InfectionDay = infected.Contains(person) ? 1 : null }),
                hasInfectors: false));
            static HouseholdFigure Counted(PrimaryAttackRate rate) => new(rate.Rate, rate.Lower, rate.Upper);
            (AttackRate, AttackRateByRole) =
                (Counted(rates.Primary), AttackRateByRole.Keys.ToDictionary(role => role, role => Counted(rates.PrimaryByRole[role])));
        }

        AmongContacts = study.Recruitment.IsThroughCases ? AttackRates.AmongContacts(study.Tests).Secondary : null;
    }

    /// <summary>Infections while at risk. A fit of the infections seen takes their number as known.</summary>
    public HouseholdFigure Infections { get; }

    /// <summary>The share of those that came from a housemate.</summary>
    public HouseholdFigure? FromHousemates { get; }

    /// <summary>
    /// The share of people who were infected at least once while they were followed. Where only the infections seen are fitted, it is a
    /// count, and its interval is that of <see cref="PrimaryAttackRate"/>.
    /// </summary>
    public HouseholdFigure? AttackRate { get; }

    /// <summary>The same for each role that has anyone to count.</summary>
    public IReadOnlyDictionary<string, HouseholdFigure> AttackRateByRole { get; }

    /// <summary>The people counted in each role.</summary>
    public IReadOnlyDictionary<string, int> PeopleByRole { get; }

    /// <summary>
    /// By the model: the chance that an index case itself infects a susceptible housemate while they are followed, averaged over all such
    /// pairs. In a study that did not recruit through cases, the index cases are the first infected in each household.
    /// </summary>
    public HouseholdFigure? SecondaryAttackRate { get; }

    /// <summary>With no model, if the study recruited through cases: the share of contacts who had a positive test.</summary>
    public SecondaryAttackRate? AmongContacts { get; }
}
