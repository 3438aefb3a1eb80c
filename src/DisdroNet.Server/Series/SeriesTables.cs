using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Series;

internal static class SeriesTables
{
    extension(NetworkDb db)
    {
        public DbSet<Block> Blocks => db.Set<Block>();

        public DbSet<Upload> Uploads => db.Set<Upload>();

        public DbSet<KeptFile> KeptFiles => db.Set<KeptFile>();

        public DbSet<Withdrawal> Withdrawals => db.Set<Withdrawal>();

        public DbSet<SlotTally> SlotTallies => db.Set<SlotTally>();

        public DbSet<HourlyTally> HourlyTallies => db.Set<HourlyTally>();
    }
}
