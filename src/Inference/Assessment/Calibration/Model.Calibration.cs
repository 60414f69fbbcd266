namespace Inference;

// Refitting a model to data that it has simulated.
public sealed partial class Model
{
    /// <summary>
    /// Simulation-based calibration: draws the unknowns from their priors, simulates the observations, refits, and ranks the truth
    /// among the draws. Covariates, sizes and gaps stay as they are. The total <c>log_likelihood</c> is ranked too, which exposes
    /// a fit that ignores its data.
    /// </summary>
    /// <exception cref="ModelException">
    /// A prior has no draws, or the model imputes or has a step of its own. Use <see cref="Calibration.Run"/> for such a model.
    /// </exception>
    /// <exception cref="OperationCanceledException">The sampling options' token was cancelled.</exception>
    public Calibration Calibrate(CalibrationOptions? options = null) =>
        ModelCalibration.Run(new ModelDefinition(this), options ?? new());
}
