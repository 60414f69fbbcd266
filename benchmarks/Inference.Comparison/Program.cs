using System.Globalization;
using Inference;
using Inference.Comparison;
using Inference.Comparison.Cases;
using Inference.Comparison.Running;
using Inference.Comparison.Samplers;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

try
{
    if (args is [ManagedContender.WorkerCommand, var sampler, var posterior])
    {
        ((ManagedContender)Contender.Named(sampler)).Work(Case.Named(posterior), new JobFolder("."));
        return 0;
    }

    return await CommandLine.Run(args);
}
catch (Exception error) when (error is InputException or ModelException or IOException or UnauthorizedAccessException)
{
    await Console.Error.WriteLineAsync(error.Message);
    return 2;
}
