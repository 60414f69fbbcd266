namespace Inference.Models.Household;

/// <summary>
/// Hands one chain's parameters and days to the <see cref="DaySampler"/> before each NUTS step, and takes the new days back.
/// </summary>
internal sealed class DayStep : IGibbsStep
{
    private readonly Expr parameters;
    private readonly Hazards hazards;
    private readonly DaySampler sampler;
    private readonly (DayVariable Variable, int[] Days)[] unknowns;
    private readonly double[] buffer;

    private DayStep(PreparedStudy study, Expr parameters, DayVariable start, DayVariable end, DayVariable immunity)
    {
        this.parameters = parameters;
        hazards = new(study);
        sampler = new(study, hazards);
        unknowns = [(start, hazards.Days.Start), (end, hazards.Days.End), (immunity, hazards.Days.Immunity)];
        unknowns = Array.FindAll(unknowns, unknown => unknown.Variable.Unknown.Length > 0);
        buffer = new double[study.Episodes.Length];
    }

    /// <summary>Adds the step if any day is unknown. The parameters come as one vector, in the order of their set.</summary>
    public static void AddTo(Model model, PreparedStudy study, Expr parameters, DayVariable start, DayVariable end, DayVariable immunity)
    {
        string[] names =
            [.. new[] { start, end, immunity }.Where(variable => variable.Unknown.Length > 0).Select(variable => variable.Name)];
        if (names.Length > 0)
        {
            model.AddStep("Gibbs by household", names, () => new DayStep(study, parameters, start, end, immunity));
        }
    }

    public void Update(ChainState state, RandomStream random)
    {
        hazards.SetParameters(state.Get(parameters));
        foreach ((DayVariable variable, int[] days) in unknowns)
        {
            ReadOnlySpan<double> values = state.Get(variable.Name);
            for (int i = 0; i < values.Length; i++)
            {
                days[variable.Unknown[i]] = (int)values[i];
            }
        }

        sampler.Sweep(random);
        foreach ((DayVariable variable, int[] days) in unknowns)
        {
            for (int i = 0; i < variable.Unknown.Length; i++)
            {
                buffer[i] = days[variable.Unknown[i]];
            }

            state.Set(variable.Name, buffer.AsSpan(0, variable.Unknown.Length));
        }
    }
}
