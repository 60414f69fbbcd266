namespace Inference.Models.Household;

/// <summary>Counts the headline figures of one draw of the histories.</summary>
internal sealed class Tally
{
    public const string Infections = HistoryParameters.Infections, FromHousemates = "share_from_housemates";
    public const string AttackRate = "attack_rate", SecondaryRate = "secondary_attack_rate";

    /// <summary>How many of <see cref="Names"/> are of everyone. An attack rate for each role follows them.</summary>
    public const int Headlines = 4;

    private readonly StudyFrame study;
    private readonly int[] infected;
    private int infections, fromHousemates, contacts;
    private double secondary;

    public Tally(StudyFrame study)
    {
        (this.study, infected) = (study, new int[study.Roles.Length]);
        AtRisk = [.. study.Roles.Select(role => study.Tests.Participants.Count(person => person.Role == role && IsFollowed(person)))];
        Names = [Infections, FromHousemates, AttackRate, SecondaryRate, .. study.Roles.Select(role => $"{AttackRate}[{role}]")];
    }

    public IReadOnlyList<string> Names { get; }

    /// <summary>By role: the people who count in an attack rate.</summary>
    public int[] AtRisk { get; }

    /// <summary>Whether the study has anyone to count in a figure. One role's attack rate would only repeat everyone's.</summary>
    public bool Exists(int figure) =>
        figure < Headlines ? figure == 0 || AtRisk.Sum() > 0 : AtRisk.Length > 1 && AtRisk[figure - Headlines] > 0;

    /// <summary>Whether someone entered uninfected and was tested again.</summary>
    public static bool IsFollowed(Participant person) => !Recruitment.EnteredInfected(person) && person.Days.Length > 1;

    /// <summary>In a study that did not recruit through cases, the index cases are the first infected in their household.</summary>
    public bool IsIndex(Participant person, bool isFirstInfected) =>
        study.Recruitment.IsThroughCases ? study.Recruitment.IsIndex(person) : isFirstInfected;

    /// <summary>
    /// An infection while at risk, with the housemates' share of its hazard. Its source is drawn, as that too is unknown.
    /// </summary>
    public void AddInfection(Member member, bool isFirst, double atHome, RandomStream random)
    {
        infections++;
        fromHousemates += random.NextDouble() < atHome ? 1 : 0;
        infected[member.Role] += isFirst && IsFollowed(member.Person) ? 1 : 0;
    }

    /// <summary>A housemate of an index case, with the whole hazard that the case poses to them while they are followed.</summary>
    public void AddContact(Member contact, double hazard)
    {
        if (IsFollowed(contact.Person))
        {
            (contacts, secondary) = (contacts + 1, secondary + 1 - Math.Exp(-hazard));
        }
    }

    /// <summary>Returns the figures, with 0 for a share of nobody, and starts afresh.</summary>
    public double[] Close()
    {
        static double Share(double part, int whole) => part / Math.Max(1, whole);
        double[] figures =
        [
            infections, Share(fromHousemates, infections), Share(infected.Sum(), AtRisk.Sum()), Share(secondary, contacts),
            .. infected.Select((count, role) => Share(count, AtRisk[role])),
        ];
        (infections, fromHousemates, contacts, secondary) = (0, 0, 0, 0);
        Array.Clear(infected);
        return figures;
    }
}
