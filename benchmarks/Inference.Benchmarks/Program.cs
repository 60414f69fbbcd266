using System.Globalization;
using BenchmarkDotNet.Running;
using Inference.Benchmarks.Targets;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

if (args is not ["target", .. var names])
{
    BenchmarkSwitcher.FromAssembly(typeof(ITarget).Assembly).Run(args);
    return 0;
}

var targets = typeof(ITarget).Assembly.GetTypes()
    .Where(type => type.IsClass && !type.IsAbstract && type.IsAssignableTo(typeof(ITarget)))
    .Select(type => (ITarget)Activator.CreateInstance(type)!)
    .ToDictionary(target => target.Name);
if (names.Length == 0 || !names.All(targets.ContainsKey))
{
    Console.Error.WriteLine($"Name one or more of: {string.Join(", ", targets.Keys.Order())}");
    return 2;
}

foreach (string name in names)
{
    Console.WriteLine($"== {name}");
    targets[name].Run();
}

return 0;
