import django.contrib.gis.db.models.fields
import django.db.models.deletion
import django.db.models.functions.datetime
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('polygons', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Original',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sha256', models.CharField(max_length=64, unique=True)),
                ('size', models.BigIntegerField()),
                ('file', models.FileField(max_length=200, upload_to='')),
            ],
        ),
        migrations.CreateModel(
            name='Revision',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('origin_time', models.DateTimeField(db_index=True)),
                ('epicentre', django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ('depth_km', models.FloatField(null=True)),
                ('magnitude', models.FloatField(null=True)),
                ('location', models.TextField(blank=True)),
                ('cause', models.CharField(default='earthquake', max_length=20)),
                ('exercise', models.BooleanField(default=False)),
                ('closed_at', models.DateTimeField(null=True)),
                ('published_at', models.DateTimeField(db_index=True, null=True)),
                ('level', models.CharField(blank=True, max_length=20)),
                ('threatened', models.PositiveIntegerField(default=0)),
                ('ended', models.BooleanField(default=False)),
                ('clock_time', models.DateTimeField(null=True)),
                ('clock_set_at', models.DateTimeField(null=True)),
                ('clock_rate', models.FloatField(default=1)),
                ('audience', models.ManyToManyField(related_name='+', to='polygons.territory')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Job',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('title', models.TextField()),
                ('queue', models.CharField(choices=[('ingest', 'Ingest'), ('products', 'Products'), ('model', 'Model'), ('notices', 'Notices')], max_length=16)),
                ('function', models.CharField(max_length=200)),
                ('arguments', models.JSONField(default=dict)),
                ('max_attempts', models.PositiveIntegerField()),
                ('time_limit_s', models.FloatField()),
                ('status', models.CharField(choices=[('queued', 'Queued'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed')], default='queued', max_length=16)),
                ('progress', models.FloatField(default=0)),
                ('step', models.TextField(blank=True)),
                ('error', models.TextField(blank=True)),
                ('attempts', models.PositiveIntegerField(default=0)),
                ('created', models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ('run_after', models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ('started', models.DateTimeField(null=True)),
                ('finished', models.DateTimeField(null=True)),
                ('claim', models.UUIDField(null=True)),
                ('worker', models.TextField(blank=True)),
                ('pid', models.PositiveIntegerField(null=True)),
                ('lease_until', models.DateTimeField(null=True)),
            ],
            options={
                'indexes': [models.Index(fields=['status', 'queue', 'run_after'], name='job_by_status')],
            },
        ),
        migrations.CreateModel(
            name='Message',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('fingerprint', models.CharField(db_index=True, max_length=64)),
                ('source', models.CharField(max_length=20)),
                ('number', models.PositiveIntegerField(null=True)),
                ('issued', models.DateTimeField(null=True)),
                ('received_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('reading', models.JSONField()),
                ('moved_at', models.DateTimeField(null=True)),
                ('event', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='messages', to='forecasts.event')),
                ('original', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='forecasts.original')),
            ],
        ),
        migrations.CreateModel(
            name='Attachment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.TextField()),
                ('content_type', models.CharField(max_length=50)),
                ('message', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='attachments', to='forecasts.message')),
                ('original', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='forecasts.original')),
            ],
        ),
        migrations.CreateModel(
            name='Publication',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('state', models.JSONField()),
                ('published_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('by', models.CharField(blank=True, max_length=150)),
                ('event', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='publications', to='forecasts.event')),
                ('message', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.message')),
                ('polygon_set', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='polygons.featureset')),
                ('previous', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.publication')),
            ],
        ),
        migrations.AddField(
            model_name='event',
            name='publication',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.publication'),
        ),
        migrations.CreateModel(
            name='Run',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('origin_time', models.DateTimeField(db_index=True)),
                ('epicentre', django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ('depth_km', models.FloatField(null=True)),
                ('magnitude', models.FloatField(null=True)),
                ('location', models.TextField(blank=True)),
                ('cause', models.CharField(default='earthquake', max_length=20)),
                ('fingerprint', models.CharField(max_length=64)),
                ('format', models.CharField(max_length=50)),
                ('source', models.CharField(max_length=20)),
                ('run_id', models.TextField(blank=True)),
                ('issued', models.DateTimeField()),
                ('issue_time_stated', models.BooleanField(default=False)),
                ('received_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('published_at', models.DateTimeField(null=True)),
                ('figures', models.JSONField()),
                ('forecast_file', models.FileField(max_length=200, upload_to='')),
                ('arrival_set', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='polygons.featureset')),
                ('coastal_set', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='polygons.featureset')),
                ('event', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='runs', to='forecasts.event')),
                ('polygon_set', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='polygons.featureset')),
            ],
        ),
        migrations.CreateModel(
            name='Rebuild',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('by', models.CharField(max_length=150)),
                ('revision', models.PositiveIntegerField(default=0)),
                ('figures', models.JSONField(null=True)),
                ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.job')),
                ('outlines', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='polygons.featureset')),
                ('previewed', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='polygons.featureset')),
                ('result', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='made_by', to='forecasts.run')),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rebuilds', to='forecasts.run')),
            ],
        ),
        migrations.AddField(
            model_name='publication',
            name='run',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.run'),
        ),
        migrations.CreateModel(
            name='Product',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200)),
                ('content_type', models.CharField(max_length=100)),
                ('file', models.FileField(blank=True, max_length=300, upload_to='')),
                ('size', models.BigIntegerField(default=0)),
                ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.job')),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='products', to='forecasts.run')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='ModelRequest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('scenario_data', models.JSONField()),
                ('setup_data', models.JSONField()),
                ('assessment_data', models.JSONField()),
                ('file_data', models.JSONField(null=True)),
                ('plane', models.PositiveSmallIntegerField(null=True)),
                ('exercise', models.BooleanField()),
                ('by', models.CharField(blank=True, max_length=150)),
                ('created', models.DateTimeField(default=django.utils.timezone.now)),
                ('event', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='forecasts.event')),
                ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.job')),
                ('run', models.OneToOneField(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='model_request', to='forecasts.run')),
            ],
        ),
        migrations.AddField(
            model_name='event',
            name='current_run',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.run'),
        ),
        migrations.CreateModel(
            name='Upload',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.TextField()),
                ('batch', models.UUIDField(db_index=True)),
                ('options', models.JSONField(default=dict)),
                ('channel', models.CharField(choices=[('command', 'Command'), ('page', 'Page'), ('api', 'API'), ('inbox', 'Inbox'), ('attachment', 'Attachment'), ('model', 'Model')], max_length=20)),
                ('by', models.CharField(blank=True, max_length=150)),
                ('received_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('outcome', models.TextField(blank=True)),
                ('warnings', models.JSONField(default=list)),
                ('event', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='uploads', to='forecasts.event')),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='upload', to='forecasts.job')),
                ('message', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='uploads', to='forecasts.message')),
                ('original', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uploads', to='forecasts.original')),
                ('parent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='attached', to='forecasts.upload')),
                ('run', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='uploads', to='forecasts.run')),
            ],
        ),
        migrations.CreateModel(
            name='DepthFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('file', models.FileField(max_length=200, upload_to='')),
                ('extent', models.TextField(blank=True)),
                ('in_use', models.BooleanField(default=False)),
                ('by', models.CharField(blank=True, max_length=150)),
                ('created', models.DateTimeField(default=django.utils.timezone.now)),
                ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='forecasts.job')),
            ],
            options={
                'constraints': [models.UniqueConstraint(condition=models.Q(('in_use', True)), fields=('in_use',), name='one_depth_file_in_use')],
            },
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.UniqueConstraint(fields=('event', 'fingerprint'), name='same_bytes_same_run'),
        ),
        migrations.AddConstraint(
            model_name='product',
            constraint=models.UniqueConstraint(fields=('run', 'name'), name='one_product_per_name'),
        ),
    ]
