#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;
using static Inference.Fn;

// A simulated level that drifts, seen through noise.
var random = new RandomStream(seed: 1);
double drifting = 10;
double[] y = [.. Enumerable.Range(0, 200).Select(_ => (drifting += 0.3 * random.NextNormal()) + random.NextNormal())];

// Exponential smoothing: each forecast moves part of the way to the value just seen.
var model = new Model();
Expr first = model.Parameter("first", Normal(10, 5));
Expr gain = model.Parameter("gain", Beta(2, 2));
Expr sd = model.Parameter("sd", HalfNormal(2));
Expr level = Scan(first, y, (forecast, seen) => forecast + gain * (seen - forecast));
model.Observe("y", Normal(Concat(first, level[..^1]), sd), y);
model.Track("next", level[^1]);

Console.WriteLine(model.Sample(new SampleOptions { Seed = 1 }).Summary());
