using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>Runs a user's own step on one chain.</summary>
internal sealed class UserStep(StateFunctions model, OwnStep declared, double[] state) : IStep
{
    private readonly IGibbsStep _step = declared.Create()
        ?? throw new ModelException($"The factory of the step {declared.Name} gave null in place of a step.");
    private readonly ChainState _view = new(model, declared, state);

    public void Update(RandomStream random, bool isWarmup)
    {
        _view.Expire();
        _step.Update(_view, random);
    }
}
