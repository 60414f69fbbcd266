#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;

// Made-up data: infections after surgery, a row for each hospital and year.
string[] hospitals = ["north", "south", "east", "west", "centre"];
int[] hospital = [0, 0, 1, 1, 2, 2, 3, 3, 4, 4];
int[] operations = [120, 135, 48, 52, 310, 290, 75, 80, 200, 215];
int[] infections = [6, 9, 0, 2, 28, 31, 5, 3, 8, 6];

var model = new Model();
Expr mean = model.Parameter("mean", Normal(-3, 1));
Expr spread = model.Parameter("spread", HalfNormal(0.5));
Expr logit = model.Parameter("logit", Normal(mean, spread).NonCentered(), labels: hospitals);
model.Observe("infections", BinomialLogit(operations, logit[hospital]), infections);
model.Track("risk", Fn.InvLogit(logit), labels: hospitals);

Console.WriteLine(model.Sample(new SampleOptions { Seed = 1, TargetAcceptance = 0.9 }).Summary());
