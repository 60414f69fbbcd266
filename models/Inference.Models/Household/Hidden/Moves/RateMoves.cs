using System.Runtime.InteropServices;

namespace Inference.Models.Household;

/// <summary>
/// Metropolis steps for the hazards, the roles' multipliers and the covariates' effects, given the histories. These are first boiled down
/// to who was exposed to whom, so that a step costs little more than a term for each infection.
/// </summary>
internal sealed class RateMoves(HiddenState state)
{
    // With fewer, the prior has too much say in where a hazard is likeliest.
    private const int FewInfections = 5;

    private readonly HiddenStudy study = state.Study;
    private readonly ParameterSpace space = state.Study.Space;
    private readonly double[] community = new double[state.Study.Targets.Count], values = new double[state.Study.Space.Count];
    private readonly double[] susceptibility = new double[state.Study.Targets.Count], infectivity = new double[state.Study.Sources.Count];
    private readonly double[] current = new double[state.Study.Space.Count];
    private readonly List<Contact> escapes = [], sources = [];
    private readonly List<(int Target, double Season, int SourcesEnd)> infections = [];
    private readonly int[] byRole = new int[state.Study.Roles.Length];
    private readonly (double Mean, double Sd)[] targetTerms = Moments(state.Study.Targets), sourceTerms = Moments(state.Study.Sources);
    private double logLikelihood;

    /// <summary>
    /// Takes each role's hazard to the other side of its likeliest value. The hazards and the number of hidden infections follow each other
    /// slowly if each is drawn given the other, and overshooting carries both further.
    /// </summary>
    public void Overshoot(RandomStream random)
    {
        Begin();
        bool Scales(int place) => space.IsFree(place) || values[place] == 0;
        bool hasFreeRoles = byRole.Length == 1 || space.IsFree(space.Phi.Start.Value);
        for (int role = 0; role < byRole.Length && hasFreeRoles; role++)
        {
            // The escaped hazard grows in proportion, so the same step from the far side leads back.
            double step = 2 * Math.Log(byRole[role] / Escaped(role));
            if (byRole[role] >= FewInfections && role > 0)
            {
                Try(random, step, space.Phi.Start.Value + role - 1);
            }
            else if (byRole[role] >= FewInfections && Scales(space.Alpha) && Scales(space.Beta1) && Scales(space.Beta2))
            {
                Try(random, Shift(space.Phi, step), space.Alpha, space.Beta1, space.Beta2);
            }
        }

        Try(random, 2.4 * random.NextNormal() / Math.Sqrt(1 + (sources.Count / 2.0)), space.Beta1, space.Beta2);
        Try(random, 2.4 * random.NextNormal() / Math.Sqrt(1 + (sources.Count / 2.0)), space.Beta1, space.Beta2);
        Finish();
    }

    public void Sweep(RandomStream random, int rounds)
    {
        Begin();
        int atHome = sources.Count;
        for (int round = 0; round < rounds; round++)
        {
            // A step is about 2.4 standard deviations, judged from the infections that bear on it.
            double Step(int place, double events) => place == ParameterSpace.Absent ? 0
                : 2.4 * random.NextNormal() / Math.Sqrt(events + (1 / (space.Widths[place] * space.Widths[place])));
            Try(random, Step(space.Alpha, infections.Count / 2.0), space.Alpha);
            Try(random, Step(space.IsFree(space.Beta1) ? space.Beta1 : space.Beta2, atHome / 2.0), space.Beta1, space.Beta2);
            Try(random, Step(space.Beta1, atHome * random.NextDouble() / 8), space.Beta1);
            Try(random, Step(space.Beta2, atHome * random.NextDouble() / 8), space.Beta2);
            TradeBetas(random);
            for (int role = 1; role < byRole.Length; role++)
            {
                int phi = space.Phi.Start.Value + role - 1, kappa = space.Kappa.Start.Value + role - 1;
                Try(random, Step(phi, byRole[role]), phi);
                Try(random, Step(kappa, byRole[role] / 4.0), kappa);
            }

            if (byRole.Length > 1)
            {
                // The reference role alone: the hazards rise while the other roles' multipliers fall.
                Try(random, Shift(space.Phi, Step(space.Phi.Start.Value, byRole[0])), space.Alpha, space.Beta1, space.Beta2);
                Try(random, Shift(space.Kappa, Step(space.Kappa.Start.Value, byRole[0] / 4.0)), space.Beta1, space.Beta2);
            }

            // An effect moves about the covariate's mean, where it does not trade off against the hazards.
            for (int term = 0, place = space.BetaSusc.Start.Value; term < targetTerms.Length; term++, place++)
            {
                double step = Step(place, infections.Count * targetTerms[term].Sd * targetTerms[term].Sd);
                space.Nudge(values, place, step);
                Try(random, -step * targetTerms[term].Mean, space.Alpha, space.Beta1, space.Beta2);
            }

            for (int term = 0, place = space.BetaInf.Start.Value; term < sourceTerms.Length; term++, place++)
            {
                double step = Step(place, atHome * sourceTerms[term].Sd * sourceTerms[term].Sd / 2);
                space.Nudge(values, place, step);
                Try(random, -step * sourceTerms[term].Mean, space.Beta1, space.Beta2);
            }
        }

        Finish();
    }

    private void Begin()
    {
        Tabulate();
        state.Now.Values.CopyTo(values);
        values.CopyTo(current);
        logLikelihood = LogLikelihood();
    }

    /// <summary>The whole hazard that a role's members escaped.</summary>
    private double Escaped(int role)
    {
        study.Targets.Multiply(values.AsSpan(space.Phi), values.AsSpan(space.BetaSusc), susceptibility);
        study.Sources.Multiply(values.AsSpan(space.Kappa), values.AsSpan(space.BetaInf), infectivity);
        double hazard = 0;
        for (int target = 0; target < community.Length; target++)
        {
            hazard += study.Targets.Roles[target] == role ? values[space.Alpha] * susceptibility[target] * community[target] : 0;
        }

        foreach (ref readonly Contact escape in CollectionsMarshal.AsSpan(escapes))
        {
            double emitted = infectivity[escape.Source] * ((values[space.Beta1] * escape.Days) + (values[space.Beta2] * escape.Response));
            hazard += study.Targets.Roles[escape.Target] == role ? susceptibility[escape.Target] * emitted : 0;
        }

        return hazard;
    }

    private void Finish()
    {
        state.Now.Set(current);
        foreach (HomeHistory home in state.Homes)
        {
            foreach (Subject subject in home.Members)
            {
                foreach (Bout bout in home.Of(subject.Slot))
                {
                    bout.Course.TakeRates(subject, state.Now);
                }
            }
        }
    }

    private static (double Mean, double Sd)[] Moments(CovariateClasses classes) =>
    [
        .. classes.Names.Select((_, term) => classes.Values.Select(values => values[term]).ToArray())
            .Select(column => (column.Average(), Math.Sqrt(Math.Max(0, column.Average(x => x * x) - Math.Pow(column.Average(), 2))))),
    ];

    private double Shift(Range multipliers, double step)
    {
        for (int place = multipliers.Start.Value; place < multipliers.End.Value; place++)
        {
            space.Nudge(values, place, -step);
        }

        return step;
    }

    /// <summary>Changes the log ratio of beta2 to beta1 and keeps their mean hazard, which has a Jacobian of 1.</summary>
    private void TradeBetas(RandomStream random)
    {
        (double days, double response) = (1, 1);
        foreach (Contact escape in escapes)
        {
            (days, response) = (days + escape.Days, response + escape.Response);
        }

        if (space.IsFree(space.Beta1) && space.IsFree(space.Beta2))
        {
            double step = 2 * random.NextNormal() * random.NextDouble(), rising = values[space.Beta2] * response / days;
            space.Nudge(values, space.Beta2, step);
            Try(
                random,
                Math.Log((values[space.Beta1] + rising) / (values[space.Beta1] + (rising * Math.Exp(step)))),
                space.Beta1,
                space.Beta2);
        }
    }

    /// <summary>Adds a step at these places to whatever has been moved already, and accepts or undoes the whole.</summary>
    private void Try(RandomStream random, double step, params ReadOnlySpan<int> places)
    {
        foreach (int place in places)
        {
            space.Nudge(values, place, step);
        }

        double prior = space.LogPriorRatio(values, current);
        double proposed = prior > double.NegativeInfinity && !values.AsSpan().SequenceEqual(current) ? LogLikelihood() : double.NaN;
        if (Math.Log(random.NextDouble()) < prior + proposed - logLikelihood)
        {
            logLikelihood = proposed;
            values.CopyTo(current);
        }
        else
        {
            current.CopyTo(values);
        }
    }

    private double LogLikelihood()
    {
        study.Targets.Multiply(values.AsSpan(space.Phi), values.AsSpan(space.BetaSusc), susceptibility);
        study.Sources.Multiply(values.AsSpan(space.Kappa), values.AsSpan(space.BetaInf), infectivity);
        (double alpha, double beta1, double beta2) = (values[space.Alpha], values[space.Beta1], values[space.Beta2]);
        double log = 0, product = 1;
        for (int target = 0; target < community.Length; target++)
        {
            log -= alpha * susceptibility[target] * community[target];
        }

        foreach (ref readonly Contact escape in CollectionsMarshal.AsSpan(escapes))
        {
            log -= susceptibility[escape.Target] * infectivity[escape.Source] * ((beta1 * escape.Days) + (beta2 * escape.Response));
        }

        ReadOnlySpan<Contact> all = CollectionsMarshal.AsSpan(sources);
        int next = 0;
        foreach ((int target, double season, int end) in CollectionsMarshal.AsSpan(infections))
        {
            double hazard = alpha * season;
            for (; next < end; next++)
            {
                hazard += infectivity[all[next].Source] * ((beta1 * all[next].Days) + (beta2 * all[next].Response));
            }

            if ((product *= HomeHistory.Chance(susceptibility[target] * hazard)) < 1e-150)
            {
                (log, product) = (log + Math.Log(product), 1);
            }
        }

        return log + Math.Log(product);
    }

    private void Tabulate()
    {
        Array.Clear(community);
        Array.Clear(byRole);
        escapes.Clear();
        sources.Clear();
        infections.Clear();
        foreach (HomeHistory home in state.Homes)
        {
            foreach (Subject target in home.Members)
            {
                int count = home.Bouts[target.Slot].Count;
                for (int number = target.IsPrevalent ? 1 : 0; number <= count; number++)
                {
                    (int first, int last) = home.Escaped(target, number);
                    if (first <= last)
                    {
                        community[target.TargetClass] += study.SummedSeason[target.Role][last] - study.SummedSeason[target.Role][first - 1];
                        AddExposures(home, target, first, last, escapes);
                    }

                    if (number < count)
                    {
                        AddExposures(home, target, last + 1, last + 1, sources);
                        infections.Add((target.TargetClass, study.Community[target.Role][last + 1], sources.Count));
                        byRole[target.Role]++;
                    }
                }
            }
        }
    }

    private static void AddExposures(HomeHistory home, Subject target, int first, int last, List<Contact> list)
    {
        foreach (Subject source in home.Members)
        {
            double contact = home.Contacts[target.Slot, source.Slot];
            foreach (Bout bout in contact > 0 ? home.Of(source.Slot) : [])
            {
                if (bout.Overlap(first, last) is ( > 0 and int days, double response))
                {
                    list.Add(new(target.TargetClass, source.SourceClass, contact * days, contact * response));
                }
            }
        }
    }

    /// <summary>Days of contact between two classes, and the sum of f over them, both weighted by the contact.</summary>
    private readonly record struct Contact(int Target, int Source, double Days, double Response);
}
