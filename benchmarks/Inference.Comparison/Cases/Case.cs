namespace Inference.Comparison.Cases;

/// <summary>A posterior to compare samplers on. Every class that derives from this is found by its name.</summary>
internal abstract class Case
{
    public static IReadOnlyList<Case> All { get; } = [.. typeof(Case).Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(Case)))
        .Select(type => (Case)Activator.CreateInstance(type)!)
        .OrderBy(each => each.Name, StringComparer.Ordinal)];

    public abstract string Name { get; }

    public static Case Named(string name) => All.Single(each => each.Name == name);

    /// <summary>Declares the unknowns and the data.</summary>
    public abstract void Define(Model model, CaseData data);

    public Model Build(CaseData data)
    {
        var model = new Model();
        Define(model, data);
        return model;
    }
}
