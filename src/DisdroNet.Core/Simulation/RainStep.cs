using System.Numerics.Tensors;

namespace DisdroNet.Core.Simulation;

/// <summary>The rain at a station, taken as steady for 5 s at a time. It starts just before the first step.</summary>
internal sealed class RainStep
{
    public const int Seconds = 5;

    private readonly IRainfall rainfall;
    private readonly double[] concentrations;

    public RainStep(StationModel model)
    {
        rainfall = model.Rainfall;
        Classes = FallingClass.Of(rainfall.Classes, model.FallSpeed, model.Station.AltitudeM);
        concentrations = new double[Classes.Length];
        To = model.Start.Ceiling(Length);
    }

    public static TimeSpan Length { get; } = TimeSpan.FromSeconds(Seconds);

    public FallingClass[] Classes { get; }

    public DateTime From => To - Length;

    public DateTime Middle => To - Length / 2;

    public DateTime To { get; private set; }

    public bool IsDry { get; private set; } = true;

    public double RainRateMPerS => Total(size => size.RainRateMPerS);

    public void MoveNext()
    {
        To += Length;
        rainfall.ConcentrationsAt(Middle, concentrations);
        IsDry = TensorPrimitives.Sum<double>(concentrations) == 0;
    }

    /// <summary>The drops of one class that land on a square metre in a second.</summary>
    public double FluxOf(int index) => concentrations[index] * Classes[index].SpeedMPerS;

    /// <summary>The sum of a property over the drops in a cubic metre.</summary>
    public double Total(Func<FallingClass, double> property)
    {
        var total = 0.0;
        for (var i = 0; !IsDry && i < Classes.Length; i++)
        {
            total += concentrations[i] * property(Classes[i]);
        }

        return total;
    }
}
