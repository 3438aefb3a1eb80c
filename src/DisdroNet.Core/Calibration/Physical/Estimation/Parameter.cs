using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>One unknown of the fit: its name, its prior and its effect in Eq. E5 or E10. <see cref="Parameters"/> lists them all.</summary>
internal abstract class Parameter(string name)
{
    public string Name => name;

    /// <summary>What one unit of it adds to the logarithm of the reading that the drops imply, in each block.</summary>
    public Func<BlockRain, double[]>? Factor { get; init; }

    /// <summary>What one unit of it adds to the reading itself, in each block.</summary>
    public Func<BlockRain, double[]>? Offset { get; init; }

    public Evidence Evidence { get; init; }

    /// <summary>Whether it stays at its prior's mean during the search for faults, since a fault could hide in it.</summary>
    public bool IsHeldInScreening { get; init; }

    public override string ToString() => name;
}

/// <summary>A property of the sensor, which every reference bears on.</summary>
/// <param name="priorOf">Gives null where the sensor or its data have no such property.</param>
internal sealed class SensorParameter(string name, Func<Problem, Prior?> priorOf) : Parameter(name)
{
    /// <summary>What one unit of it adds to ln D, at a logarithm of amplitude less the pivot.</summary>
    public Func<double, double>? Curve { get; init; }

    public Prior? PriorOf(Problem problem) => priorOf(problem);
}

/// <summary>A way in which one reference and the sensor can differ although the curve is right. Each reference has its own.</summary>
/// <param name="priorOf">Gives null where the reference has no such error, whatever the agreement.</param>
internal sealed class ReferenceParameter(string name, Func<Collocation, Agreement, Prior?> priorOf) : Parameter(name)
{
    public Prior? PriorOf(Collocation collocation, Agreement agreement) => priorOf(collocation, agreement);
}

/// <summary>Where the instrument (Eq. E13) comes from that lets the residuals speak on a parameter.</summary>
internal enum Evidence
{
    /// <summary>It has none of its own. Its prior carries its uncertainty to the band.</summary>
    None,

    /// <summary>Its effect in the same block, which owes nothing to the drops that happened to hit the sensor.</summary>
    OwnBlock,

    /// <summary>Its effect in the blocks either side.</summary>
    Neighbours,
}

/// <summary>A parameter's place in one fit.</summary>
/// <param name="Reference">Null for a parameter of the sensor.</param>
internal sealed record Unknown(Parameter Parameter, Reference? Reference = null);
