#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;
using static Inference.Fn;

// Made-up data: each bird's history from the year it was ringed, with 1 for a year in which it was seen.
string[] histories = ["1101", "10", "11100", "1010", "100", "11", "10110", "1000", "111", "1001", "110", "10100"];

var model = new Model();
Expr survival = model.Parameter("survival", Beta(1, 1));
Expr sighting = model.Parameter("sighting", Beta(1, 1));
foreach (string history in histories)
{
    int last = history.LastIndexOf('1');
    Expr logChance = 0, unseen = 1;
    for (int year = 1; year <= last; year++)
    {
        logChance += Log(survival) + (history[year] == '1' ? Log(sighting) : Log1m(sighting));
    }

    for (int year = history.Length - 1; year > last; year--)
    {
        unseen = 1 - survival + survival * (1 - sighting) * unseen;
    }

    model.AddLogDensity(logChance + Log(unseen));
}

Console.WriteLine(model.Sample(new SampleOptions { Seed = 1 }).Summary());
