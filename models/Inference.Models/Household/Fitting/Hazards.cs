namespace Inference.Models.Household;

/// <summary>The hazards in a study at one value of the parameters and of the unknown days. Each chain has its own.</summary>
internal sealed class Hazards(PreparedStudy study)
{
    private readonly double[] susceptibility = new double[study.Targets.Count];
    private readonly double[] infectivity = new double[study.Sources.Count];
    private readonly double[] emitted = new double[study.Emissions.Count];
    private readonly double[] alpha = new double[study.Roles.Length];
    private readonly int lag = study.Lag;

    public EpisodeDays Days { get; } = new(study);

    /// <summary>Takes the parameters, in the order of the study's <see cref="ParameterSet"/>.</summary>
    public void SetParameters(ReadOnlySpan<double> values, double[]? alphaByRole = null)
    {
        ParameterSet set = study.Parameters;
        study.Targets.Multiply(values[set[ParameterSet.Phi]], values[set[ParameterSet.BetaSusc]], susceptibility);
        study.Sources.Multiply(values[set[ParameterSet.Kappa]], values[set[ParameterSet.BetaInf]], infectivity);
        Array.Fill(alpha, values[set[ParameterSet.Alpha]][0]);
        alphaByRole?.CopyTo(alpha, 0);

        ResponseCurve f = set.Response == Response.Constant
            ? new(Response.Constant, 0, 0)
            : new(set.Response, values[set[set.ResponseNames.First]][0], values[set[set.ResponseNames.Second]][0], study.GenerationHorizon);
        double beta1 = values[set[ParameterSet.Beta1]][0], beta2 = values[set[ParameterSet.Beta2]][0];
        for (int i = 0; i < emitted.Length; i++)
        {
            (int source, double signal) = study.Emissions.Items[i];
            emitted[i] = infectivity[source] * (beta1 + (beta2 * f.At(signal)));
        }
    }

    public double Susceptibility(Member member) => susceptibility[member.TargetClass];

    /// <summary>The community's hazard, before the target's susceptibility.</summary>
    public double Community(Member member, int day) => alpha[member.Role] * study.Season[member.Role][day];

    /// <summary>An episode's infectiousness on a day of its window, had it begun on the day given.</summary>
    public double Emitted(Episode source, int day, int start) => emitted[source.Emission(day, start)];

    /// <summary>The days of its window on which an episode is infectious.</summary>
    public DayRange Infectious(Episode source) =>
        new DayRange(Days.Start[source.Index] + lag, Days.End[source.Index]).Within(source.Window);

    /// <summary>One episode's hazard for a housemate, before their susceptibility.</summary>
    public double From(Home home, Episode source, Member target, int day)
    {
        int start = Days.Start[source.Index];
        return start + lag <= day && day <= Days.End[source.Index] ? home.Contact(target, source.Member) * Emitted(source, day, start) : 0;
    }

    /// <summary>Lambda: a person's whole hazard on a day, or all of it but one episode's part.</summary>
    public double On(Home home, Member target, int day, Episode? without = null)
    {
        double hazard = Community(target, day);
        foreach (Episode source in home.Episodes)
        {
            hazard += source == without ? 0 : From(home, source, target, day);
        }

        return Susceptibility(target) * hazard;
    }

    /// <summary>A person's hazard summed over days, at a cost that does not grow with their number.</summary>
    public double Over(Home home, Member target, DayRange days)
    {
        if (days.IsEmpty)
        {
            return 0;
        }

        double[] season = study.SummedSeason[target.Role];
        double hazard = alpha[target.Role] * (season[days.Last] - season[days.First - 1]);
        foreach (Episode source in home.Episodes)
        {
            DayRange overlap = Infectious(source).Within(days);
            for (int day = overlap.First; day <= overlap.Last; day++)
            {
                hazard += From(home, source, target, day);
            }
        }

        return Susceptibility(target) * hazard;
    }
}
