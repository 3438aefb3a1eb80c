using DisdroNet.Core.Calibration;
using DisdroNet.Core.Scattering;

namespace DisdroNet.Core.Products;

/// <summary>R = a·X^b, or R = a·Z^b·Zdr^c, by least squares of ln R. R is in mm/h, Z in mm⁶/m³, KDP in °/km, and Zdr is a ratio and not in dB.</summary>
/// <param name="RSquared">The share of the variance of ln R that the relation explains.</param>
/// <param name="Verdict">The worst among the steps that it rests on.</param>
public sealed record RainRelation(double A, double B, double? C, double RSquared, int Steps, Verdict Verdict);

/// <summary>What any number of steps add up to, in fixed memory. A relation is null where the steps are too few or too alike.</summary>
public sealed class StepTally
{
    private const double MmPerHourPerMPerS = 3.6e6;
    private const double LightestMmPerHour = 0.1;

    /// <summary>In °/km. Less is the phase of nearly round drops, which no radar measures. A judgement.</summary>
    private const double LeastPhase = 0.01;

    /// <summary>Above some 30 GHz large drops turn KDP negative. With more such steps than this for each that is fitted, R is no function of it.</summary>
    private const double MostReversedPhases = 0.1;

    private static readonly StepMarks[] Marks = Enum.GetValues<StepMarks>();

    private readonly int[] byState = new int[Enum.GetValues<StepState>().Length];
    private readonly int[] byMark = new int[Marks.Length];
    private readonly RunningFit rayleigh = new();
    private readonly RunningFit backscatter = new();
    private readonly RunningFit phase = new();
    private readonly BiasSum bias = new();
    private int reversedPhases;

    public int Count => byState.Sum();

    /// <summary>The rain that was sized.</summary>
    public double DepthM { get; private set; }

    public ZRRelation? ZR => rayleigh.FirstOnRate();

    /// <summary>R(Z), from the radar's horizontal reflectivity.</summary>
    public RainRelation? RateByReflectivity => backscatter.RateOnFirst();

    /// <summary>R(KDP).</summary>
    public RainRelation? RateByPhase => reversedPhases > MostReversedPhases * phase.Steps ? null : phase.RateOnFirst();

    /// <summary>R(Z, ZDR).</summary>
    public RainRelation? RateByReflectivityAndShape => backscatter.RateOnBoth();

    /// <summary>It means something only where the radar had no part in the calibration.</summary>
    public RadarBias? RadarBias => bias.Result();

    public static StepTally Of(IEnumerable<ProductStep> steps)
    {
        var tally = new StepTally();
        foreach (var step in steps)
        {
            tally.Add(step);
        }

        return tally;
    }

    public int CountIn(StepState state) => byState[(int)state];

    public int CountMarked(StepMarks mark) => byMark[Array.IndexOf(Marks, mark)];

    public void Add(ProductStep step)
    {
        byState[(int)step.State]++;
        DepthM += step.AccumulationM ?? 0;
        for (var i = 0; i < Marks.Length; i++)
        {
            byMark[i] += (step.Marks & Marks[i]) == 0 ? 0 : 1;
        }

        if (step is { CanBeFitted: true, Distribution: { } rain } && !step.Marks.HasFlag(StepMarks.Saturated) && rain.WaterFluxMPerS * MmPerHourPerMPerS >= LightestMmPerHour)
        {
            Fit(step.Verdict, Math.Log10(rain.WaterFluxMPerS * MmPerHourPerMPerS), rain);
            bias.Add(step);
        }
    }

    private void Fit(Verdict verdict, double logRate, DropSizeDistribution rain)
    {
        rayleigh.Add(verdict, logRate, rain.ReflectivityDbz!.Value.Value / 10);
        if (rain.Radar is not { } radar)
        {
            return;
        }

        double ValueOf(RadarQuantity quantity) => radar.Of(quantity)!.Value.Value;

        backscatter.Add(verdict, logRate, ValueOf(RadarQuantity.ReflectivityDbz) / 10, ValueOf(RadarQuantity.DifferentialReflectivityDb) / 10);
        var kdp = ValueOf(RadarQuantity.DifferentialPhaseDegPerKm);
        reversedPhases += kdp <= -LeastPhase ? 1 : 0;
        if (kdp >= LeastPhase)
        {
            phase.Add(verdict, logRate, Math.Log10(kdp));
        }
    }
}
