namespace Inference.Models.Household;

/// <summary>Reads sources and headline figures off sampled histories.</summary>
internal static class HistoryReading
{
    /// <summary>Fills in each member's part of the hazard on the day of an infection, and then the community's, as shares.</summary>
    public static void Shares(HiddenState state, HomeHistory home, Subject target, int day, Span<double> shares)
    {
        double total = shares[home.Members.Length] = state.Now.Alpha * state.Study.Community[target.Role][day];
        for (int source = 0; source < home.Members.Length; source++)
        {
            shares[source] = 0;
            foreach (Bout bout in home.Of(source))
            {
                shares[source] += home.Contacts[target.Slot, source] * bout.Emitted(day, day);
            }

            total += shares[source];
        }

        for (int source = 0; source <= home.Members.Length; source++)
        {
            shares[source] /= total;
        }
    }

    /// <summary>The figures of the present histories, in the order of the tally's names.</summary>
    public static double[] Count(HiddenState state, Tally tally, RandomStream random)
    {
        Physiology now = state.Now;
        foreach (HomeHistory home in state.Homes)
        {
            int opened = int.MaxValue;
            foreach (List<Bout> bouts in home.Bouts)
            {
                opened = bouts.Count > 0 ? Math.Min(opened, bouts[0].Start) : opened;
            }

            foreach (Subject subject in home.Members)
            {
                List<Bout> bouts = home.Bouts[subject.Slot];
                for (int number = subject.IsPrevalent ? 1 : 0; number < bouts.Count; number++)
                {
                    int day = bouts[number].Start;
                    double outside = now.Alpha * state.Study.Community[subject.Role][day] * now.Susceptibility[subject.TargetClass];
                    tally.AddInfection(subject.Member, number == 0, 1 - (outside / home.Hazard(subject, day, day, now)), random);
                }

                if (bouts.Count == 0 || !tally.IsIndex(subject.Person, bouts[0].Start == opened))
                {
                    continue;
                }

                foreach (Subject contact in home.Members)
                {
                    if (!contact.IsPrevalent && !(home.Bouts[contact.Slot] is [var first, ..] && first.Start == opened))
                    {
                        double exposure = home.Contacts[contact.Slot, subject.Slot] * now.Susceptibility[contact.TargetClass];
                        tally.AddContact(contact.Member, exposure * bouts[0].Emitted(contact.First + 1, contact.Last));
                    }
                }
            }
        }

        return tally.Close();
    }
}
