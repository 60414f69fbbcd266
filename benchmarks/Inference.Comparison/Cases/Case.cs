using System.Text.Json;

namespace Inference.Comparison.Cases;

/// <summary>A posterior to compare samplers on. Every class that derives from this and takes no arguments is found by its name.</summary>
internal abstract class Case
{
    /// <summary>A reference from a single run of Stan is worth about a tenth of its 4,000 draws at worst.</summary>
    protected const double OneRunEss = 400;

    public static IReadOnlyList<Case> All { get; } = [.. typeof(Case).Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(Case)) && type.GetConstructor([]) is not null)
        .Select(type => (Case)Activator.CreateInstance(type)!)
        .OrderBy(each => each.Name, StringComparer.Ordinal)];

    public abstract string Name { get; }

    /// <summary>What another process finds it by: its name, or the full path of its Stan program.</summary>
    public virtual string Locator => Name;

    /// <summary>The variables whose worst element is a sampler's score. Each of the case's programs has them under these names.</summary>
    public abstract IReadOnlyList<string> Variables { get; }

    /// <summary>The same model as a Stan program, if there is one.</summary>
    public virtual string? Stan => Program(".stan");

    /// <summary>The same model as a JAGS program, if there is one.</summary>
    public virtual string? Jags => Program(".jags");

    protected virtual double ReferenceEss => 10_000;

    public static Case Named(string name) => All.Single(each => each.Name == name);

    /// <summary>Declares the unknowns and the data.</summary>
    public abstract Model Build(CaseData data);

    /// <summary>Data in the shapes of the real ones, as an object with a property for each name.</summary>
    public abstract object Simulate(RandomStream random);

    /// <summary>The same simulated data on every call.</summary>
    public CaseData Simulated() => CaseData.Of(Simulate(new RandomStream(1, purpose: Name)));

    /// <summary>The real data and their reference if the folder of shared data has them, and otherwise simulated data.</summary>
    public virtual CaseInput Load(string shared)
    {
        string data = Path.Combine(shared, "posteriors", Name, "data.json"), reference =
            Path.Combine(shared, "posteriors", Name, "reference.json");
        return !File.Exists(data) ? new(Simulated(), IsSimulated: true, [])
            : new(CaseData.Read(data), IsSimulated: false, File.Exists(reference)
                ? Moments(JsonElement.Parse(File.ReadAllText(reference)))
                : []);
    }

    protected static T[] Repeated<T>(int count, Func<int, T> element) => [.. Enumerable.Range(0, count).Select(element)];

    /// <summary>Reads an object that has a mean, an sd and perhaps a bulk ESS under each name.</summary>
    protected ReferenceMoments[] Moments(JsonElement reference) => [.. reference.EnumerateObject()
        .Where(each => each.Value.ValueKind == JsonValueKind.Object)
        .Select(each => new ReferenceMoments(
            each.Name,
            each.Value.GetProperty("mean").GetDouble(),
            each.Value.GetProperty("sd").GetDouble(),
            each.Value.TryGetProperty("ess_bulk", out JsonElement ess) ? ess.GetDouble() : ReferenceEss))];

    private string? Program(string extension)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Programs", Name + extension);
        return File.Exists(path) ? File.ReadAllText(path) : null;
    }
}

/// <summary>A case's data, with what is known of their posterior: nothing, if they are simulated.</summary>
internal sealed record CaseInput(CaseData Data, bool IsSimulated, ReferenceMoments[] Reference);

/// <summary>One value's posterior mean and sd, from draws that are worth so many independent ones.</summary>
internal sealed record ReferenceMoments(string Name, double Mean, double Sd, double Ess);
