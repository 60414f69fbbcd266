namespace Inference.Models.Household;

/// <summary>
/// Updates histories given the parameters, a person at a time: Gibbs steps for each episode's days, and Metropolis steps that add, remove,
/// move, stretch, split and merge episodes. Each of the latter replaces a run of episodes with another, and draws the immunity before and
/// after each new one from its prior, cut short by the infection that follows.
/// </summary>
internal sealed partial class HistoryMoves(HiddenState state)
{
    // A proposed infection falls up to this many days before a housemate's infection or a positive test.
    private const int Lead = 6;

    // Most people have no episode to remove, so that costs little to try often.
    private const double AddShare = 0.25, RemoveShare = 0.55;

    // Longer episodes are neither split nor made by merging.
    private const int LongestSplit = 90;

    private readonly HiddenStudy study = state.Study;
    private readonly DayGrid grid = new(state.Study);
    private readonly List<(int First, int Last)> likely = [];
    private readonly List<Bout> removed = [], added = [];
    private HomeHistory home = null!;
    private Subject subject = null!;
    private List<Bout> bouts = null!;
    private RandomStream random = null!;

    // The log chance of the person's own escapes and infections, or NaN until it is needed.
    private double logCaught;
    private bool areLikelyListed;

    /// <summary>The episodes that can be removed: all but one under way at the first test.</summary>
    private int Removable => bouts.Count - (subject.IsPrevalent ? 1 : 0);

    public void Sweep(RandomStream stream, int changes, bool redrawsDays)
    {
        random = stream;
        foreach (HomeHistory each in state.Homes)
        {
            home = each;
            foreach (Subject member in home.Members)
            {
                (subject, bouts, logCaught, areLikelyListed) = (member, home.Bouts[member.Slot], double.NaN, false);
                for (int change = 0; change < changes && subject.Last > subject.First; change++)
                {
                    Change();
                }

                for (int number = 0; redrawsDays && number < bouts.Count; number++)
                {
                    Refine(number);
                }
            }
        }
    }

    private bool Accepts(double logRatio) => logRatio >= 0 || (logRatio > -40 && random.NextDouble() < Math.Exp(logRatio));

    private void Change()
    {
        switch (random.NextDouble())
        {
            case < AddShare:
                Add();
                break;
            case < AddShare + RemoveShare:
                Remove();
                break;
            case < 0.88:
                Relocate();
                break;
            case < 0.94:
                Stretch();
                break;
            case < 0.97:
                Split();
                break;
            default:
                Merge();
                break;
        }
    }

    private void Refine(int number)
    {
        Bout bout = bouts[number];
        RedrawImmunity(number);
        grid.Survey(home, subject, bout, state.Now, state.Now, random);
        grid.Fill(state.Now);
        if (grid.HoldsPresent)
        {
            grid.Draw(random);
        }

        bout.Follow(subject, state.Now, study.Delay);
        if (state.Now.Spread > 0)
        {
            (double score, double before) = (bout.Score, OwnWeight(bout));
            bout.SwapCourses();
            bout.Score = random.NextNormal();
            bout.Follow(subject, state.Now, study.Delay);
            if (!Accepts(OwnWeight(bout) - before))
            {
                bout.Score = score;
                bout.SwapCourses();
            }
        }
    }

    private void RedrawImmunity(int number)
    {
        int before = bouts[number].Resolved, last = home.Escaped(subject, number + 1).Last;
        DrawImmunity(number);
        int after = bouts[number].Resolved;
        double between = home.Hazard(subject, Math.Min(before, after) + 1, Math.Min(Math.Max(before, after), last), state.Now);
        bouts[number].Resolved = Accepts(after < before ? -between : between) ? after : before;
    }

    private void DrawImmunity(int number)
    {
        Bout bout = bouts[number];
        bool isLast = number + 1 == bouts.Count;
        int most = (isLast ? subject.Last : bouts[number + 1].Start - 1) - bout.End;
        int days = most < 1 ? most : study.Immunity[subject.Role].DrawWithin(1, most, isLast, random);
        bout.Resolved = isLast && days == most ? Bout.Lasting : bout.End + days;
    }

    private void Add()
    {
        if (bouts.Count < study.MostEpisodes && Propose() is { } bout)
        {
            Replace(PlaceOf(bout), 0, -LogProposal(bout) - Math.Log((Removable + 1) * AddShare / RemoveShare));
        }
    }

    private void Remove()
    {
        if (ChooseRemovable() is >= 0 and int number)
        {
            Replace(number, 1, LogProposal(bouts[number]) + Math.Log(Removable * AddShare / RemoveShare));
        }
    }

    private void Relocate()
    {
        if (ChooseRemovable() is >= 0 and int number && Propose() is { } bout)
        {
            Replace(number, 1, LogProposal(bouts[number]) - LogProposal(bout));
        }
    }

    private void Stretch()
    {
        if (bouts.Count > 0)
        {
            int number = random.NextInt(bouts.Count), step = (int)Math.Round(4 * random.NextNormal()), part = random.NextInt(3);
            Bout bout = bouts[number];
            Offer(bout.Start + (part == 0 ? 0 : step), bout.End + (part == 1 ? 0 : step), bout.Score, bout.Start <= subject.First);
            if (added.Count > 0)
            {
                Replace(number, 1, 0);
            }
        }
    }

    private void Split()
    {
        if (bouts.Count == 0 || bouts.Count >= study.MostEpisodes)
        {
            return;
        }

        int number = random.NextInt(bouts.Count);
        Bout whole = bouts[number];
        int length = whole.End - whole.Start, end = whole.Start + 1 + random.NextInt(length), start =
            whole.Start + 1 + random.NextInt(length);
        if (length <= LongestSplit && end + 1 < start && start < whole.End && start <= subject.Last && end >= subject.First)
        {
            Offer(whole.Start, end, whole.Score, whole.Start <= subject.First);
            Offer(start, whole.End, random.NextNormal(), isPrevalent: false);
            Replace(number, 1, 2 * Math.Log(length));
        }
    }

    private void Merge()
    {
        if (bouts.Count > 1)
        {
            int number = random.NextInt(bouts.Count - 1);
            (Bout first, Bout second) = (bouts[number], bouts[number + 1]);
            if (second.End - first.Start <= LongestSplit)
            {
                Offer(first.Start, second.End, first.Score, first.Start <= subject.First);
                Replace(number, 2, -2 * Math.Log(second.End - first.Start));
            }
        }
    }

    private int ChooseRemovable()
    {
        int number = Removable == 0 ? -1 : bouts.Count - 1 - random.NextInt(Removable);
        return number >= 0 && bouts[number].Course.Positives > 0 && state.Now.Specificity == 1 ? -1 : number;
    }

    private int PlaceOf(Bout bout)
    {
        int place = 0;
        while (place < bouts.Count && bouts[place].Start < bout.Start)
        {
            place++;
        }

        return place;
    }

    private void ListLikelyDays()
    {
        if (areLikelyListed)
        {
            return;
        }

        areLikelyListed = true;
        likely.Clear();
        for (int slot = 0; slot < home.Members.Length; slot++)
        {
            foreach (Bout bout in slot == subject.Slot ? [] : home.Of(slot))
            {
                likely.Add((bout.Start - Lead, bout.End));
            }
        }

        foreach (int test in state.Now.Specificity < 1 ? subject.Positives : [])
        {
            likely.Add((subject.Person.Days[test] - Lead, subject.Person.Days[test]));
        }
    }

    /// <summary>Offers an episode that starts on any day at risk, or on a likely one, and lasts as the prior has it.</summary>
    private Bout? Propose()
    {
        ListLikelyDays();
        (int first, int last) =
            likely.Count > 0 && random.NextDouble() < 0.5 ? likely[random.NextInt(likely.Count)] : (subject.First + 1, subject.Last);
        int start = first + random.NextInt(last - first + 1);
        if (start > subject.First && start <= subject.Last)
        {
            Offer(start, state.Now.Period.DrawEnd(start, subject.Closed, random), random.NextNormal(), isPrevalent: false);
        }

        return added.Count > 0 ? added[0] : null;
    }

    private double LogProposal(Bout bout)
    {
        ListLikelyDays();
        double near = 0, anywhere = 1.0 / (subject.Last - subject.First);
        foreach ((int first, int last) in likely)
        {
            near += first <= bout.Start && bout.Start <= last ? 1.0 / (last - first + 1) : 0;
        }

        return Math.Log(likely.Count == 0 ? anywhere : 0.5 * (anywhere + (near / likely.Count)))
            + state.Now.Period.LogChance(bout.Start, bout.End, subject.Closed);
    }
}
