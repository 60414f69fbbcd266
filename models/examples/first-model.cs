#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;

// Made-up data: 14 of 20 seeds sprouted with the treatment, and 8 of 20 without.
var model = new Model();
Expr treated = model.Parameter("treated", Beta(1, 1));
Expr control = model.Parameter("control", Beta(1, 1));
model.Observe("sprouted", Binomial(20, [treated, control]), [14, 8]);
model.Track("gain", treated - control);

Posterior posterior = model.Sample(new SampleOptions { Seed = 1 });
Console.WriteLine(posterior.Summary());

double[] gain = posterior.Draws("gain");
Console.WriteLine($"Chance that the treatment helps: {gain.Average(draw => draw > 0 ? 1.0 : 0):P0}");
