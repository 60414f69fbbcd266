using System.Diagnostics;
using Inference.Comparison.Cases;
using Inference.Comparison.Running;

namespace Inference.Comparison.Samplers;

/// <summary>JAGS, through rjags.</summary>
internal sealed class Jags : Contender
{
    public override string Name => "jags";

    public override string? FindVersion() =>
        RScript.Print("cat(format(rjags::jags.version()), 'with rjags', format(packageVersion('rjags')))");

    public override bool Supports(Case posterior) => posterior.Jags is not null;

    public override ProcessStartInfo Prepare(Case posterior, JobFolder folder, CancellationToken cancellation)
    {
        File.WriteAllText(folder.PathOf("program.jags"), posterior.Jags);
        return RScript.Command("jags-sample.R", RScript.PathOf("job.R"));
    }
}
