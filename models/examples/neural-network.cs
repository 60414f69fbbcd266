#:project ../../src/Inference.Torch/Inference.Torch.csproj
#:package libtorch-cpu-$(NETCoreSdkPortableRuntimeIdentifier)
#:property InferenceTorchRelaxGlibcxx=true
#:property PublishAot=false

using Inference;
using Inference.Torch;
using static Inference.Dist;
using static TorchSharp.torch;

TorchRuntime.Load();
set_num_threads(1);   // the chains already use the cores

// Made-up data: a sine curve from -3 to 3, with noise.
var random = new RandomStream(1);
double[] x = [.. Enumerable.Range(0, 25).Select(i => (i / 4.0) - 3)];
double[] y = [.. x.Select(each => Math.Sin(each) + (0.2 * random.NextNormal()))];

var model = new Model();
var net = model.Module("net", () => nn.Sequential(nn.Linear(1, 4), nn.Tanh(), nn.Linear(4, 1)), Normal(0, 1));
Expr Curve(double[] points) => net.Apply((layers, t) => layers.forward(t[0].unsqueeze(1)).squeeze(1), [points]);
model.Observe("y", Normal(Curve(x), model.Parameter("sd", HalfNormal(0.5))), y);

// A short run, to show the idea. Hidden units can swap places, so judge the predictions and not the weights.
double[] grid = [-1.5, 0, 1.5, 8];
Posterior posterior = model.Sample(new SampleOptions { Seed = 1, Chains = 2, Warmup = 200, Draws = 300, MaxTreeDepth = 7 })
    .WithPrediction("curve", Curve(grid));
for (int i = 0; i < grid.Length; i++)
{
    ParameterSummary curve = posterior.Summary()[$"curve[{i}]"];
    Console.WriteLine($"at {grid[i]}: {curve.Mean:F2} +/- {curve.Sd:F2} (R-hat {curve.RHat:F2}, ESS {curve.EssBulk:F0})");
}
