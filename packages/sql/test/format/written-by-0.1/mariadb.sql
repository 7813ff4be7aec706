SET foreign_key_checks = 0, sql_mode = 'NO_AUTO_VALUE_ON_ZERO';
CREATE TABLE `animals` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `type` varchar(255) NOT NULL,
  `name` longtext NOT NULL,
  `wingspan` double DEFAULT NULL,
  `keeper_id` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `animals_keeper_id_idx` (`keeper_id`),
  CONSTRAINT `animals_keeper_id_fkey` FOREIGN KEY (`keeper_id`) REFERENCES `keepers` (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=9 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `animals` VALUES
(1,'birds','ann',0.5,2),
(2,'animals','Ann',NULL,3),
(3,'birds','ann ',1.5,1),
(4,'animals','Änn',NULL,2),
(5,'birds','änn',2.5,3),
(6,'animals','O\'Neil',NULL,1),
(7,'birds','50%',3.5,NULL),
(8,'animals','a_b',NULL,NULL);
CREATE TABLE `badges` (
  `id` char(36) NOT NULL,
  `serial` varchar(67) DEFAULT NULL,
  `holder_id` bigint(20) NOT NULL,
  `serial_as_number` decimal(65,30) GENERATED ALWAYS AS (cast(`serial` as decimal(65,30))) STORED INVISIBLE,
  PRIMARY KEY (`id`),
  UNIQUE KEY `badges_holder_id_key` (`holder_id`),
  UNIQUE KEY `badges_serial_key` (`serial_as_number`),
  CONSTRAINT `badges_holder_id_fkey` FOREIGN KEY (`holder_id`) REFERENCES `keepers` (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `badges` (`id`, `serial`, `holder_id`, `serial_as_number`) VALUES ('10000000-0000-4000-8000-000000000000','8.0',2,8.000000000000000000000000000000),
('20000000-0000-4000-8000-000000000000','7.0',4,7.000000000000000000000000000000),
('30000000-0000-4000-8000-000000000000','6.0',6,6.000000000000000000000000000000),
('40000000-0000-4000-8000-000000000000','5.0',8,5.000000000000000000000000000000),
('50000000-0000-4000-8000-000000000000','4.0',10,4.000000000000000000000000000000),
('60000000-0000-4000-8000-000000000000','3.0',12,3.000000000000000000000000000000),
('70000000-0000-4000-8000-000000000000','2.0',14,2.000000000000000000000000000000),
('80000000-0000-4000-8000-000000000000','1.0',16,1.000000000000000000000000000000);
CREATE TABLE `keepers` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` longtext DEFAULT NULL,
  `email` varchar(768) DEFAULT NULL,
  `age` bigint(20) DEFAULT NULL,
  `rating` double DEFAULT NULL,
  `is_active` tinyint(1) DEFAULT NULL,
  `hired_at` datetime(3) DEFAULT NULL,
  `born_on` date DEFAULT NULL,
  `token` char(36) DEFAULT NULL,
  `steps` bigint(20) DEFAULT NULL,
  `wage` varchar(67) DEFAULT NULL,
  `notes` longtext DEFAULT NULL,
  `shift` longtext DEFAULT NULL,
  `grade` bigint(20) DEFAULT NULL,
  `skills` longtext DEFAULT NULL,
  `tips` longtext DEFAULT NULL,
  `scores` longtext DEFAULT NULL,
  `locker` longtext DEFAULT NULL,
  `manager_id` bigint(20) DEFAULT NULL,
  `favourite_id` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `keepers_email_key` (`email`),
  KEY `keepers_manager_id_idx` (`manager_id`),
  KEY `keepers_favourite_id_idx` (`favourite_id`),
  CONSTRAINT `keepers_favourite_id_fkey` FOREIGN KEY (`favourite_id`) REFERENCES `animals` (`id`),
  CONSTRAINT `keepers_manager_id_fkey` FOREIGN KEY (`manager_id`) REFERENCES `keepers` (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=25 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `keepers` VALUES
(1,'ann','1@example.com',-1,0,0,'1969-12-31 23:59:59.999','2000-02-29','f0000000-0000-1000-8000-000000000001',9007199254740992,'-2','\"text\"','night',3,'[\"ann\"]','[\"9\"]','[0.30000000000000004]',NULL,NULL,1),
(2,'Ann','2@example.com',0,5e-324,NULL,'2024-03-31 02:30:00.000','9999-12-31',NULL,9007199254740993,'-0.001','1e+21',NULL,NULL,'[\"Ann\",\"ann \",\"a\\\\b\",\"😀\"]',NULL,'[0.3]','{\"width\":2,\"height\":1}',NULL,2),
(3,'ann ','3@example.com',7,0.1,1,'9999-12-31 23:59:59.999',NULL,'00000000-0000-4000-8000-00000000000f',9223372036854775807,'0','false','day',1,NULL,'[\"1.50\",\"-2\"]',NULL,NULL,NULL,3),
(4,'Änn','4@example.com',9007199254740991,0.30000000000000004,0,NULL,'0001-01-01','f0000000-0000-1000-8000-000000000001',NULL,'0.00','[]','night',3,'[]','[\"9\"]','[0.1,1e+21]','{\"width\":2,\"height\":1}',1,4),
(5,'änn','5@example.com',NULL,1e21,NULL,'0001-01-01 00:00:00.000','2000-02-29',NULL,-9223372036854775808,'1.5',NULL,NULL,NULL,'[\"ann\"]',NULL,'[0.30000000000000004]',NULL,1,5),
(6,'O\'Neil','6@example.com',-9007199254740991,1.7976931348623157e308,1,'1969-12-31 23:59:59.999','9999-12-31','00000000-0000-4000-8000-00000000000f',9007199254740992,'1.50','{\"z\":1,\"a\":[true,null,\"é\"]}','day',1,'[\"Ann\",\"ann \",\"a\\\\b\",\"😀\"]','[\"1.50\",\"-2\"]','[0.3]','{\"width\":2,\"height\":1}',1,6),
(7,'50%','7@example.com',-1,NULL,0,'2024-03-31 02:30:00.000',NULL,'f0000000-0000-1000-8000-000000000001',9007199254740993,'9','\"text\"','night',3,NULL,'[\"9\"]',NULL,NULL,1,7),
(8,'a_b','8@example.com',0,-1.5,NULL,'9999-12-31 23:59:59.999','0001-01-01',NULL,9223372036854775807,'10','1e+21',NULL,NULL,'[]',NULL,'[0.1,1e+21]','{\"width\":2,\"height\":1}',2,8),
(9,'a\\b','9@example.com',7,0,1,NULL,'2000-02-29','00000000-0000-4000-8000-00000000000f',NULL,'99999999999999999999999999999999999.999999999999999999999999999999','false','day',1,'[\"ann\"]','[\"1.50\",\"-2\"]','[0.30000000000000004]',NULL,2,NULL),
(10,'a!b','10@example.com',9007199254740991,5e-324,0,'0001-01-01 00:00:00.000','9999-12-31','f0000000-0000-1000-8000-000000000001',-9223372036854775808,'99999999999999999999999999999999999.999999999999999999999999999998','[]','night',3,'[\"Ann\",\"ann \",\"a\\\\b\",\"😀\"]','[\"9\"]','[0.3]','{\"width\":2,\"height\":1}',2,NULL),
(11,'[a]*?','11@example.com',NULL,0.1,NULL,'1969-12-31 23:59:59.999',NULL,NULL,9007199254740992,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,2,NULL),
(12,'ΟΔΟΣ','12@example.com',-9007199254740991,0.30000000000000004,1,'2024-03-31 02:30:00.000','0001-01-01','00000000-0000-4000-8000-00000000000f',9007199254740993,'-10.5','{\"z\":1,\"a\":[true,null,\"é\"]}','day',1,'[]','[\"1.50\",\"-2\"]','[0.1,1e+21]','{\"width\":2,\"height\":1}',3,NULL),
(13,'İK','13@example.com',-1,1e21,0,'9999-12-31 23:59:59.999','2000-02-29','f0000000-0000-1000-8000-000000000001',9223372036854775807,'-2','\"text\"','night',3,'[\"ann\"]','[\"9\"]','[0.30000000000000004]',NULL,3,NULL),
(14,'ẞ𐐀','14@example.com',0,1.7976931348623157e308,NULL,NULL,'9999-12-31',NULL,NULL,'-0.001','1e+21',NULL,NULL,'[\"Ann\",\"ann \",\"a\\\\b\",\"😀\"]',NULL,'[0.3]','{\"width\":2,\"height\":1}',3,NULL),
(15,'😀','15@example.com',7,NULL,1,'0001-01-01 00:00:00.000',NULL,'00000000-0000-4000-8000-00000000000f',-9223372036854775808,'0','false','day',1,NULL,'[\"1.50\",\"-2\"]',NULL,NULL,3,NULL),
(16,'￮','16@example.com',9007199254740991,-1.5,0,'1969-12-31 23:59:59.999','0001-01-01','f0000000-0000-1000-8000-000000000001',9007199254740992,'0.00','[]','night',3,'[]','[\"9\"]','[0.1,1e+21]','{\"width\":2,\"height\":1}',4,NULL),
(17,'a\nb','17@example.com',NULL,0,NULL,'2024-03-31 02:30:00.000','2000-02-29',NULL,9007199254740993,'1.5',NULL,NULL,NULL,'[\"ann\"]',NULL,'[0.30000000000000004]',NULL,4,NULL),
(18,'007','18@example.com',-9007199254740991,5e-324,1,'9999-12-31 23:59:59.999','9999-12-31','00000000-0000-4000-8000-00000000000f',9223372036854775807,'1.50','{\"z\":1,\"a\":[true,null,\"é\"]}','day',1,'[\"Ann\",\"ann \",\"a\\\\b\",\"😀\"]','[\"1.50\",\"-2\"]','[0.3]','{\"width\":2,\"height\":1}',4,NULL),
(19,NULL,'19@example.com',-1,0.1,0,NULL,NULL,'f0000000-0000-1000-8000-000000000001',NULL,'9','\"text\"','night',3,NULL,'[\"9\"]',NULL,NULL,4,NULL),
(20,'','20@example.com',0,0.30000000000000004,NULL,'0001-01-01 00:00:00.000','0001-01-01',NULL,-9223372036854775808,'10','1e+21',NULL,NULL,'[]',NULL,'[0.1,1e+21]','{\"width\":2,\"height\":1}',5,NULL),
(21,'ann','21@example.com',7,1e21,1,'1969-12-31 23:59:59.999','2000-02-29','00000000-0000-4000-8000-00000000000f',9007199254740992,'99999999999999999999999999999999999.999999999999999999999999999999','false','day',1,'[\"ann\"]','[\"1.50\",\"-2\"]','[0.30000000000000004]',NULL,5,NULL),
(22,'Ann','22@example.com',9007199254740991,1.7976931348623157e308,0,'2024-03-31 02:30:00.000','9999-12-31','f0000000-0000-1000-8000-000000000001',9007199254740993,'99999999999999999999999999999999999.999999999999999999999999999998','[]','night',3,'[\"Ann\",\"ann \",\"a\\\\b\",\"😀\"]','[\"9\"]','[0.3]','{\"width\":2,\"height\":1}',5,NULL),
(23,'ann ','23@example.com',NULL,NULL,NULL,'9999-12-31 23:59:59.999',NULL,NULL,9223372036854775807,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,5,NULL),
(24,'Änn','24@example.com',-9007199254740991,-1.5,1,NULL,'0001-01-01','00000000-0000-4000-8000-00000000000f',NULL,'-10.5','{\"z\":1,\"a\":[true,null,\"é\"]}','day',1,'[]','[\"1.50\",\"-2\"]','[0.1,1e+21]','{\"width\":2,\"height\":1}',6,NULL);
CREATE TABLE `keepers_pens` (
  `owner_id` bigint(20) NOT NULL,
  `member_id` varchar(255) NOT NULL,
  PRIMARY KEY (`owner_id`,`member_id`),
  KEY `keepers_pens_member_id_owner_id_idx` (`member_id`,`owner_id`),
  CONSTRAINT `keepers_pens_member_id_fkey` FOREIGN KEY (`member_id`) REFERENCES `pens` (`id`),
  CONSTRAINT `keepers_pens_owner_id_fkey` FOREIGN KEY (`owner_id`) REFERENCES `keepers` (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `keepers_pens` VALUES
(1,'1'),
(2,'1'),
(2,'a'),
(3,'1'),
(3,'A'),
(3,'a'),
(4,'1'),
(4,'A'),
(4,'a'),
(4,'a ');
CREATE TABLE `keepers_watches_animals` (
  `owner_id` bigint(20) NOT NULL,
  `member_id` bigint(20) NOT NULL,
  PRIMARY KEY (`owner_id`,`member_id`),
  KEY `keepers_watches_animals_member_id_owner_id_idx` (`member_id`,`owner_id`),
  CONSTRAINT `keepers_watches_animals_member_id_fkey` FOREIGN KEY (`member_id`) REFERENCES `animals` (`id`),
  CONSTRAINT `keepers_watches_animals_owner_id_fkey` FOREIGN KEY (`owner_id`) REFERENCES `keepers` (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `keepers_watches_animals` VALUES
(3,1),
(4,1),
(4,2),
(5,1),
(5,3),
(6,1),
(6,4);
CREATE TABLE `keepers_watches_pens` (
  `owner_id` bigint(20) NOT NULL,
  `member_id` varchar(255) NOT NULL,
  PRIMARY KEY (`owner_id`,`member_id`),
  KEY `keepers_watches_pens_member_id_owner_id_idx` (`member_id`,`owner_id`),
  CONSTRAINT `keepers_watches_pens_member_id_fkey` FOREIGN KEY (`member_id`) REFERENCES `pens` (`id`),
  CONSTRAINT `keepers_watches_pens_owner_id_fkey` FOREIGN KEY (`owner_id`) REFERENCES `keepers` (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `keepers_watches_pens` VALUES
(1,'1'),
(1,'A'),
(1,'a'),
(1,'a '),
(2,'A'),
(2,'a'),
(2,'a '),
(3,'A'),
(3,'a '),
(4,'a ');
CREATE TABLE `pens` (
  `id` varchar(255) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `pens` VALUES
('1'),
('A'),
('a'),
('a ');
CREATE TABLE `remarks` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `subject_id` varchar(255) DEFAULT NULL,
  `subject_type` varchar(255) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `remarks_subject_id_subject_type_idx` (`subject_id`,`subject_type`)
) ENGINE=InnoDB AUTO_INCREMENT=8 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `remarks` VALUES
(7,NULL,NULL),
(5,'1','birds'),
(1,'1','pens'),
(6,'2','animals'),
(3,'A','pens'),
(2,'a','pens'),
(4,'a ','pens');
