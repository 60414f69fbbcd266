using System.Diagnostics;
using System.Text.Json;
using Inference.Comparison.Cases;
using Inference.Comparison.Running;
using Inference.Comparison.StanPrograms;

namespace Inference.Comparison.Samplers;

/// <summary>Stan's NUTS, through rstan.</summary>
internal sealed class Rstan : Contender
{
    public const string BaselineName = "rstan";

    // Two jobs must not compile the same program into the cache at once.
    private readonly Lock _compiler = new();

    private readonly Lazy<bool> _isOld = new(() => RScript.Print("cat(packageVersion('rstan') < '2.26')") == "TRUE");

    public override string Name => BaselineName;

    public override string? FindVersion() => RScript.Print("cat(format(packageVersion('rstan')), 'on R', format(getRversion()))");

    public override bool Supports(Case posterior) => posterior.Stan is not null;

    public override ProcessStartInfo Prepare(Case posterior, JobFolder folder, CancellationToken cancellation)
    {
        string program = posterior is StanCase && _isOld.Value ? OldSyntax.Of(posterior.Stan!) : posterior.Stan!;
        File.WriteAllText(folder.PathOf("program.stan"), program.ReplaceLineEndings("\n").TrimEnd() + "\n");
        ProcessStartInfo compile = RScript.Command("stan-compile.R", "program.stan", "compiled.json");
        compile.WorkingDirectory = folder.Location;
        lock (_compiler)
        {
            ChildProcess.Run(compile, Timeout.InfiniteTimeSpan, cancellation);
        }

        JsonElement compiled = JsonElement.Parse(File.ReadAllText(folder.PathOf("compiled.json")));
        return RScript.Command(
            "stan-sample.R", RScript.PathOf("job.R"), compiled.GetProperty("model").GetString()!,
            compiled.GetProperty("seconds").GetRawText());
    }
}
