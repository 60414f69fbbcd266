using System.Globalization;
using Inference;
using Inference.Comparison;
using Inference.Comparison.Cases;
using Inference.Comparison.Running;
using Inference.Comparison.Samplers;
using Inference.Comparison.StanPrograms;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

try
{
    if (args is [ManagedContender.WorkerCommand, var sampler, var posterior])
    {
        Case found = Path.IsPathRooted(posterior) ? new StanCase(posterior, posterior, null, []) : Case.Named(posterior);
        ((ManagedContender)Contender.Named(sampler)).Work(found, new JobFolder("."));
        return 0;
    }

    return args switch
    {
        [CmdStan.WorkerCommand, var program, var seconds] => CmdStan.Work(program, seconds, new JobFolder(".")),
        [StanSpeed.FirstDrawCommand, var program, var data] => StanSpeed.FirstDraw(program, data),
        [StanSpeed.ColdStartCommand, var folder, .. var names] => StanSpeed.ColdStart(folder, names),
        [StanSpeed.GradientsCommand, var folder] => StanSpeed.Gradients(folder, new Plan().Shared),
        _ => await CommandLine.Run(args),
    };
}
catch (Exception error) when (
    error is InputException or ModelException or RunFailedException or IOException or UnauthorizedAccessException)
{
    await Console.Error.WriteLineAsync(error.Message);
    return 2;
}
