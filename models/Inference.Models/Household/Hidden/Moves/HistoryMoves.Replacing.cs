namespace Inference.Models.Household;

// The one Metropolis step behind every change to a history: a run of episodes gives way to another.
internal sealed partial class HistoryMoves
{
    /// <summary>Puts an episode among those to be added, if a person can have such days.</summary>
    private void Offer(int start, int end, double score, bool isPrevalent)
    {
        bool fits = isPrevalent
            ? start > subject.First - Subject.PrevalentDays && start <= subject.First && end >= subject.First
            : start > subject.First && start <= subject.Last;
        if (fits && end > start && end <= subject.Closed)
        {
            added.Add(state.Create(subject, start, end, score));
        }
    }

    /// <summary>Tries those to be added in place of a run of episodes. The ratio is that of the reverse proposal to this one.</summary>
    private void Replace(int number, int count, double logRatio)
    {
        bool isAccepted = false;
        if (state.Count - count <= study.Capacity && HasRoom(number, count))
        {
            logCaught = double.IsNaN(logCaught) ? home.LogCaught(subject, state.Now) : logCaught;
            logRatio -= logCaught + RunWeight(number, count);
            int resolved = number > 0 ? bouts[number - 1].Resolved : 0;
            removed.AddRange(home.Of(subject.Slot).Slice(number, count));
            bouts.RemoveRange(number, count);
            bouts.InsertRange(number, added);
            for (int each = Math.Max(0, number - 1); each < number + added.Count; each++)
            {
                DrawImmunity(each);
            }

            double caught = home.LogCaught(subject, state.Now);
            isAccepted = Accepts(logRatio + caught + RunWeight(number, added.Count));
            logCaught = isAccepted ? caught : logCaught;
            if (!isAccepted)
            {
                bouts.RemoveRange(number, added.Count);
                bouts.InsertRange(number, removed);
                (number > 0 ? bouts[number - 1] : null)?.Resolved = resolved;
            }
        }

        foreach (Bout bout in isAccepted ? removed : added)
        {
            state.Discard(bout);
        }

        removed.Clear();
        added.Clear();
    }

    /// <summary>Whether those to be added leave a day of immunity before them and after them.</summary>
    private bool HasRoom(int number, int count) => added.Count == 0
        || ((number == 0 || bouts[number - 1].End + 1 < added[0].Start)
            && (number + count == bouts.Count || added[^1].End + 1 < bouts[number + count].Start));

    /// <summary>
    /// All that a run of episodes changes but the person's own hazard, with the chance that each immunity is over in time.
    /// </summary>
    private double RunWeight(int number, int count)
    {
        double log = home.LogFalsePositives(subject, state.Now);
        for (int each = Math.Max(0, number - 1); each < number + count; each++)
        {
            log += each < number ? 0 : OwnWeight(bouts[each]);
            if (each + 1 < bouts.Count)
            {
                double inTime = study.Immunity[subject.Role].Between(1, bouts[each + 1].Start - bouts[each].End - 1);
                log += Math.Log(Math.Max(inTime, Duration.LeastChance));
            }
        }

        return log;
    }

    private double OwnWeight(Bout bout) => bout.Course.LogWeight + home.LogPassedOn(subject, bout, state.Now);
}
