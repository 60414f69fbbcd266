namespace Inference;

// What a posterior knows when it comes from a model of the language.
public sealed partial class Posterior
{
    /// <summary>The model that was sampled; null for draws from a file or from a user's own density.</summary>
    public Model? Model => (Source as ModelDefinition)?.Model;
}
