using System.Globalization;
using Inference.Benchmarks.Suites;
using Inference.Benchmarks.Targets;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

// Each branch is a method of its own, so that the cold start loads nothing of the others.
return args switch
{
    [ColdStart.ChildCommand] => ColdStart.EightSchools(),
    ["target", .. var names] => RunTargets(names),
    _ => SuiteRunner.Run(args),
};

static int RunTargets(string[] names)
{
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
}
