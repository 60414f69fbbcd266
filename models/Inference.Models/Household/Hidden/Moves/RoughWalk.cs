namespace Inference.Models.Household;

/// <summary>
/// Proposes parameters by a short Metropolis walk on the prior times the <see cref="RoughLikelihood"/>. Each step is chosen at random, so
/// the walk is reversible, and the ratio of its reverse to itself is that of the rough densities at its two ends.
/// </summary>
internal sealed class RoughWalk(HiddenStudy study)
{
    /// <summary>In place of a role: the walk moves what all roles share too.</summary>
    public const int Everyone = -1;

    private readonly ParameterSpace space = study.Space;
    private readonly RoughLikelihood likelihood = new(study);
    private readonly Physiology physiology = new(study);
    private readonly double[] current = new double[study.Space.Count], proposed = new double[study.Space.Count];
    private readonly double[] byRole = new double[study.Roles.Length], tried = new double[study.Roles.Length];
    private RandomStream random = null!;
    private int episodes;

    public void Take(List<(HomeHistory Home, Subject Subject, Bout Bout)> bouts)
    {
        likelihood.Take(bouts);
        episodes = bouts.Count;
    }

    public (int Found, int Unseen) Counts(int role) => likelihood.Counts(role);

    /// <summary>Moves the values, and returns the log ratio of the reverse proposal to this one.</summary>
    public double Propose(double[] values, int role, int steps, RandomStream stream)
    {
        random = stream;
        values.CopyTo(current);
        values.CopyTo(proposed);
        physiology.Set(values);
        (double Days, double Response) before = likelihood.LogEmitted(physiology);
        for (int each = 0; each < byRole.Length; each++)
        {
            byRole[each] = role == Everyone || each == role ? likelihood.Of(physiology, each) : 0;
        }

        double start = byRole.Sum();
        CurveModes? modes = role == Everyone ? null : CurveModes.For(study, role, physiology);
        for (int step = 0; step < steps; step++)
        {
            int moved = role == Everyone && space.Curves.Length > 0 && random.NextDouble() < 0.5 ? random.NextInt(byRole.Length) : role;
            Try(moved == Everyone ? MoveShared() : MoveCurve(moved, modes), moved);
        }

        double logRatio = start - byRole.Sum() - space.LogPriorRatio(current, values);
        current.CopyTo(values);

        // Longer or stronger episodes need lower daily hazards to cause as many infections.
        physiology.Set(values);
        (double Days, double Response) after = likelihood.LogEmitted(physiology);
        space.Nudge(values, space.Beta1, 0.8 * (before.Days - after.Days));
        space.Nudge(values, space.Beta2, 0.8 * (before.Response - after.Response));
        return logRatio;
    }

    private void Try(double logRatio, int role)
    {
        logRatio += space.LogPriorRatio(proposed, current);
        if (double.IsFinite(logRatio) && !proposed.AsSpan().SequenceEqual(current))
        {
            physiology.Set(proposed);
            for (int each = 0; each < byRole.Length; each++)
            {
                tried[each] = role == Everyone || each == role ? likelihood.Of(physiology, each) : byRole[each];
                logRatio += tried[each] - byRole[each];
            }

            if (Math.Log(random.NextDouble()) < logRatio)
            {
                proposed.CopyTo(current);
                tried.CopyTo(byRole);
                return;
            }
        }

        current.CopyTo(proposed);
    }

    /// <summary>A standard normal step, shrunk to suit up to so many observations.</summary>
    private double Step(double observations) => 2 * random.NextNormal() / Math.Pow(1 + observations, 0.2 + (0.3 * random.NextDouble()));

    private double Days() => random.NextDouble() < 0.4 ? (2 * random.NextInt(2)) - 1 : Step(episodes / 8.0);

    private double MoveShared()
    {
        double jacobian = 0;
        switch (random.NextInt(study.HasValues ? 6 : 2))
        {
            case 0:
                space.Nudge(proposed, space.Mean, space.Widths[space.Mean] * Step(episodes));
                break;
            case 1:
                space.Nudge(proposed, space.Sensitivity, space.Widths[space.Sensitivity] * Step(episodes / 100.0));
                break;
            case 2:
                space.Nudge(proposed, space.Noise, space.Widths[space.Noise] * Step(episodes / 50.0));
                break;
            case 3:
                space.Nudge(proposed, space.Spread, space.Widths[space.Spread] * Step(episodes / 20.0));
                break;
            case 4:
                jacobian = space.TradeNoiseForSpread(proposed, Step(episodes / 10.0) / 2);
                break;
            default:
                double days = Days();
                foreach (int[] curve in space.Curves)
                {
                    jacobian += space.Put(proposed, curve[1], proposed[curve[1]] + days);
                }

                jacobian += space.Put(proposed, space.Mean, proposed[space.Mean] + (days * random.NextDouble()));
                break;
        }

        return jacobian;
    }

    private double MoveCurve(int role, CurveModes? modes)
    {
        int[] curve = space.Curves[role];
        double kind = random.NextDouble(), values = Counts(role).Found;
        if (modes?.Count > 0 && random.NextDouble() < 0.3)
        {
            return modes.Propose(proposed, physiology.Period, random);
        }

        if (kind < 0.12)
        {
            return space.Put(proposed, curve[1], proposed[curve[1]] + Days());
        }

        if (kind < 0.4)
        {
            // The peak slides along the rising or the falling limb, which stays where it is.
            double days = Step(values / 4), slope = kind < 0.28 ? proposed[curve[2]] : -proposed[curve[3]];
            space.Nudge(proposed, curve[0], days * (study.IsCt ? -slope : slope / Math.Log(10)));
            return space.Put(proposed, curve[1], proposed[curve[1]] + days);
        }

        int place = curve[random.NextInt(curve.Length)];
        space.Nudge(proposed, place, space.Widths[place] * Step(values / 3));
        return 0;
    }
}
